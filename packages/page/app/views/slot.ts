/** What the build, or `withJson`, has put in the document under an id. */
export const slot = (id: "engine" | "calculator" | "model"): unknown =>
  JSON.parse(document.getElementById(id)?.textContent || "null");
