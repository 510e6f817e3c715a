const threeDigits = (value) => Number(value.toPrecision(3));

export function render({ model }) {
  const root = document.createElement("div");
  root.className = `content slider${model.inline ? " inline" : ""}`;
  root.innerHTML = `<label for="box"></label><input type="range" min="0">
    <input id="box" type="text" inputmode="decimal" autocomplete="off">`;
  const [label, range, box] = root.children;
  const toScale = (value) => (model.log ? Math.log(value) : value);
  let waiting = false;
  let next = null;

  function display(value) {
    const share = (toScale(value) - toScale(model.start)) / (toScale(model.end) - toScale(model.start));
    range.max = model.steps;
    range.value = Math.round(share * model.steps);
    box.value = threeDigits(value);
    box.setCustomValidity("");
    range.setAttribute("aria-valuetext", box.value);
  }

  function refresh() {
    label.textContent = model.unit ? `${model.label} (${model.unit})` : model.label;
    for (const input of [range, box]) {
      input.setAttribute("aria-label", model.label);
      input.setAttribute("aria-description", model.unit);
    }
    if (!waiting) display(model.value);
  }

  function send(value) {
    next = waiting ? value : null;
    if (!waiting) model.send_msg(value);
    waiting = true;
  }

  range.addEventListener("input", () => {
    const position = toScale(model.start) + (range.value / model.steps) * (toScale(model.end) - toScale(model.start));
    box.value = threeDigits(model.log ? Math.exp(position) : position);
    send(Number(box.value));
  });
  box.addEventListener("input", () => box.setCustomValidity(""));
  box.addEventListener("change", () => send(box.value)); // the server reads the text, as for every other box
  model.on("msg:custom", ({ complaint }) => {
    waiting = false;
    if (next !== null) send(next);
    else if (!complaint) refresh();
    else {
      box.setCustomValidity(complaint);
      box.reportValidity();
    }
  });
  model.on(["label", "unit", "value", "start", "end", "steps"], refresh);
  refresh();
  return root;
}
