const switches = document.getElementById("switches");
const boxes = [...switches.querySelectorAll("input")];
const hiding = document.head.appendChild(document.createElement("style"));

function apply() {
  hiding.textContent = boxes
    .filter((box) => !box.checked)
    .map((box) => `figure [data-solver="${box.value}"] { display: none }`)
    .join("\n");
}

switches.addEventListener("change", apply);
for (const button of switches.querySelectorAll("button")) {
  button.addEventListener("click", () => {
    for (const box of boxes) box.checked = button.value === "all";
    apply();
  });
}
// A browser may restore the boxes when the page is loaded again.
window.addEventListener("pageshow", apply);

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
