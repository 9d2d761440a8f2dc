const filter = document.getElementById("filter");

function show(kind) {
  filter.value = kind;
  for (const difference of document.querySelectorAll(".differences tbody")) {
    let wanted = kind === "";
    for (const cell of difference.querySelectorAll("[data-kind]")) {
      const matches = kind === "" || cell.dataset.kind === kind;
      cell.parentNode.classList.toggle("other", !matches);
      wanted ||= matches;
    }
    difference.hidden = !wanted;
  }
}

filter?.addEventListener("change", () => show(filter.value));
for (const link of document.querySelectorAll("[data-show]")) {
  link.addEventListener("click", () => show(link.dataset.show));
}
