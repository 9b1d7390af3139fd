// A link inside an operation's button could not be reached with a screen reader.
const plainPaths = () => ({ components: { DeepLink: (/** @type {{ text: string }} */ { text }) => text } });

// The validator would send the description to another host.
SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#docs",
  validatorUrl: null,
  deepLinking: true,
  plugins: [plainPaths],
});
