// Fields can be used before page.js has loaded, so it is told which ones were.
"use strict";

const edited = new Set();
document.addEventListener("input", ({ target }) => edited.add(target));
