// Speaks to the server. The page's own address carries the token, so relative addresses do too.

import { byId } from "./dom.js";

export class Refusal extends Error {
  constructor(findings) {
    super(findings.map((finding) => finding.message).join("\n"));
    this.findings = findings;
  }
}

export async function ask(name, question = {}) {
  const response = await fetch(`api/${name}`, { method: "POST", body: JSON.stringify(question) }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  byId("offline").hidden = Boolean(answer);
  if (!answer) throw new Refusal([{ severity: "error", message: "the server does not answer" }]);
  if (!response.ok) throw new Refusal(answer.errors);
  return answer;
}

/** The findings of a refusal. Any other error is a fault of the page, and goes on. */
export function findingsOf(error) {
  if (error instanceof Refusal) return error.findings;
  throw error;
}
