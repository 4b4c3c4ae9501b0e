// Fetches the page again every second or so, and patches in what changed.
"use strict";

const PERIOD_MS = 1000;
const PATIENCE_MS = 5000;
const connection = document.getElementById("connection");
let lastAnswer = new Date();

// Replacing everything instead would drop the reader's selection, focus and tooltips.
function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName !== fresh.nodeName || !(old instanceof Element)) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  const olds = [...old.childNodes];
  const freshes = [...fresh.childNodes];
  freshes.forEach((child, index) => (olds[index] ? patch(olds[index], child) : old.append(child)));
  olds.slice(freshes.length).forEach((child) => child.remove());
}

function say(text, stale) {
  if (connection.textContent !== text) connection.textContent = text;
  document.body.classList.toggle("stale", stale);
}

async function refresh() {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.status === 401) return say("This link’s token has been replaced. Reload to enter the new one.", true);
    if (!response.ok) throw new Error(response.statusText);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    patch(document.querySelector("main"), fresh.querySelector("main"));
    lastAnswer = new Date();
    say("live", false);
  } catch {
    say(`The coordinator is gone. It last answered at ${lastAnswer.toLocaleString()}. Trying again…`, true);
  }
}

async function loop() {
  const began = performance.now();
  if (!document.hidden) await refresh();
  // A coordinator that is slow to answer is asked less often.
  setTimeout(loop, Math.min(PERIOD_MS + 10 * (performance.now() - began), PATIENCE_MS));
}

say("live", false);
setTimeout(loop, PERIOD_MS);
