
const pairs = [...document.querySelectorAll(".pairs details")];
const control = (id) => document.getElementById(id);
const nameOf = (pair) => pair.querySelector(".name").textContent;

// filterPairs leaves visible the pairs that have the wanted verdict and the wanted text in their name.
function filterPairs(text, verdict) {
  for (const pair of pairs) {
    const hasVerdict = verdict === "" || pair.dataset.verdict === verdict;
    pair.hidden = !hasVerdict || !nameOf(pair).toLowerCase().includes(text.trim().toLowerCase());
  }
}
const applyControls = () => filterPairs(control("find").value, control("only").value);

function openLinkedPair() {
  const pair = control(location.hash.slice(1))?.closest("details");
  if (pair) {
    pair.hidden = false;
    pair.open = true;
  }
}

// printedCopy returns a pair's details for paper, where a long list would bury the rest.
function printedCopy(pair) {
  const mostOnPaper = 25;
  const copy = pair.querySelector(".pair").cloneNode(true);
  const differences = [...copy.querySelectorAll(".differences tbody")];
  copy.querySelector(".filter")?.closest("p").remove();
  for (const [i, difference] of differences.entries()) {
    difference.hidden = i >= mostOnPaper;
  }
  if (differences.length > mostOnPaper) {
    const note = document.createElement("p");
    note.className = "omitted";
    note.textContent = `Only the first ${mostOnPaper} are printed. The page itself lists ${differences.length}.`;
    copy.append(note);
  }
  return copy;
}

// Paper always lists every pair, whatever the screen shows, since it is what gets signed.
addEventListener("beforeprint", () => {
  filterPairs("", "");
  control("printed").replaceChildren();
  for (const pair of pairs) {
    if (pair.open || (control("details").checked && pair.dataset.verdict === "different")) {
      const heading = document.createElement("h2");
      heading.textContent = nameOf(pair);
      control("printed").append(heading, printedCopy(pair));
    }
  }
});
addEventListener("afterprint", () => {
  control("printed").replaceChildren();
  applyControls();
});
addEventListener("hashchange", openLinkedPair);
control("find").addEventListener("input", applyControls);
control("only").addEventListener("change", applyControls);
control("close").addEventListener("click", () => pairs.forEach((pair) => (pair.open = false)));
document.querySelector(".controls").hidden = false;
document.body.classList.add("scripted");
openLinkedPair();
