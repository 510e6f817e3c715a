// These elements start a namespace, and any other takes its parent's.
const NAMESPACES = { math: "http://www.w3.org/1998/Math/MathML", svg: "http://www.w3.org/2000/svg" };

function create(tag, parent) {
  const namespace = NAMESPACES[tag] ?? parent.namespaceURI;
  return document.createElementNS(namespace, tag);
}

function isSameElement(old, node) {
  return old.localName === node.tag && old.dataset.key === node.attributes["data-key"];
}

// Elements are updated in place, so that focus and scroll position survive a change.
function patch(parent, nodes) {
  nodes.forEach((node, index) => {
    const old = parent.childNodes[index];
    const isText = typeof node === "string";
    const fits = old && (isText ? old.nodeType === Node.TEXT_NODE : isSameElement(old, node));
    let target = old;
    if (!fits) target = isText ? document.createTextNode("") : create(node.tag, parent);
    if (isText) {
      if (target.data !== node) target.data = node;
    } else {
      for (const name of target.getAttributeNames()) {
        if (!(name in node.attributes)) target.removeAttribute(name);
      }
      for (const [name, value] of Object.entries(node.attributes)) {
        if (target.getAttribute(name) !== value) target.setAttribute(name, value);
      }
      patch(target, node.children);
    }
    if (!old) parent.append(target);
    else if (!fits) old.replaceWith(target);
  });
  while (parent.childNodes.length > nodes.length) parent.lastChild.remove();
}

async function copy(button) {
  try {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = "Copied";
  } catch {
    // Browsers offer the clipboard only over https or on localhost.
    getSelection().selectAllChildren(button.previousSibling);
    button.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  }
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

export function render({ model }) {
  const root = document.createElement("div");
  root.className = "content";
  root.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    // The first click of a double click may have put another button under the pointer.
    if (event.detail > 1 && button?.dataset.action !== window.kernelcoreLastClick) return event.preventDefault();
    window.kernelcoreLastClick = button?.dataset.action;
    if (button?.dataset.action) model.send_msg(button.dataset.action);
    else if (button?.dataset.copy) copy(button);
  });
  root.addEventListener("submit", (event) => {
    event.preventDefault();
    model.send_msg([event.target.dataset.key, event.target.querySelector("input").value]);
  });
  // An element with data-focus takes the keyboard's focus when that attribute changes.
  const wantingFocus = () => root.querySelector("[data-focus]");
  model.on("tree_json", () => {
    const before = wantingFocus()?.dataset.focus;
    patch(root, JSON.parse(model.tree_json));
    const target = wantingFocus();
    if (target && target.dataset.focus !== before) requestAnimationFrame(() => target.focus());
  });
  model.on("msg:custom", () => setTimeout(() => root.scrollIntoView({ block: "start", behavior: "smooth" }), 150));
  patch(root, JSON.parse(model.tree_json));
  return root;
}
