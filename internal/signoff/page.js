// show leaves visible only those differences of a pair that are of one kind, or all of them.
function show(pair, kind) {
  pair.querySelector(".filter").value = kind;
  for (const difference of pair.querySelectorAll(".differences tbody")) {
    let wanted = kind === "";
    for (const cell of difference.querySelectorAll("[data-kind]")) {
      const matches = kind === "" || cell.dataset.kind === kind;
      cell.parentNode.classList.toggle("other", !matches);
      wanted ||= matches;
    }
    difference.hidden = !wanted;
  }
}

for (const filter of document.querySelectorAll(".filter")) {
  filter.addEventListener("change", () => show(filter.closest(".pair"), filter.value));
}
for (const link of document.querySelectorAll("[data-show]")) {
  link.addEventListener("click", () => show(link.closest(".pair"), link.dataset.show));
}
