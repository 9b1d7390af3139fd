// Each chart becomes a vector picture, which fits any paper without being drawn again.
(async () => {
  for (const source of document.querySelectorAll("figure > script")) {
    const figure = JSON.parse(source.textContent ?? "");
    const size = { width: 760, height: figure.layout.height ?? 220 };
    const picture = new Image(size.width, size.height);
    picture.alt = `Chart: ${source.parentElement?.querySelector("h3")?.textContent}`;
    picture.src = await Plotly.toImage(figure, { format: "svg", ...size });
    source.after(picture);
  }
})();
