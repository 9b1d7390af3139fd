// `npm run check` writes generated/api.d.ts from the service's own OpenAPI description.
type Schemas = import("./generated/api").components["schemas"];
type Api<Name extends keyof Schemas> = Schemas[Name];

interface View {
  title: string;
  content: import("./static/js/dom.js").Child[];
}

/** `signal` aborts when the user leaves the page. */
type Page = (address: { id: string; query: URLSearchParams; signal: AbortSignal }) => Promise<View>;

interface Plot extends HTMLElement {
  on(event: "plotly_click", handle: (detail: { points: { customdata?: string }[] }) => void): void;
  on(event: string, handle: (detail: Record<string, string | undefined>) => void): void;
}

declare const Plotly: {
  react(element: HTMLElement, data: object[], layout: object, config: object): Promise<Plot>;
  toImage(figure: object, options: object): Promise<string>;
  relayout(element: HTMLElement, change: object): Promise<Plot>;
  purge(element: HTMLElement): void;
};

declare function SwaggerUIBundle(options: object): void;
