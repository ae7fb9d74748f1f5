// Starts the view in the file that `devsmith explain --html` writes.
import { mountDerivation } from "./view.js";

async function unpackedHistory() {
  const packed = Uint8Array.from(atob(document.getElementById("history").textContent), (each) => each.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

mountDerivation(document.body.appendChild(document.createElement("main")), { history: unpackedHistory });
