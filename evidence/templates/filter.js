// Shows the rows of the requirement matrix that match every field of the form.
const form = document.getElementById("filter");
const rows = [...document.querySelectorAll("#matrix tbody tr")];

function matches(row, [name, wanted]) {
  if (name === "text") return row.textContent.toLowerCase().includes(wanted.toLowerCase());
  return row.dataset[name].split(",").includes(wanted);
}

function update() {
  const chosen = [...new FormData(form)].filter(([, wanted]) => wanted !== "");
  for (const row of rows) row.hidden = !chosen.every((field) => matches(row, field));
  const shown = rows.filter((row) => !row.hidden).length;
  form.querySelector("output").value = `${shown} of ${rows.length}`;
}

form.addEventListener("input", update);
form.addEventListener("submit", (event) => event.preventDefault());
// Going back restores the fields only after this script has run.
window.addEventListener("pageshow", update);
