export function render({ model }) {
  const root = document.createElement("div");
  root.className = "content uploader";
  root.innerHTML = `
    <div class="buttons">
      <button type="button" class="outlined">Open a file…</button>
      <button type="button" class="outlined" aria-expanded="false">Paste…</button>
    </div>
    <input type="file" hidden>
    <div hidden>
      <textarea rows="4" aria-label="Cells or numbers" placeholder="Paste cells or numbers here"></textarea>
      <button type="button" class="filled">Use these</button>
    </div>
    <progress hidden aria-label="Upload"></progress>`;
  const [open, paste, use] = root.querySelectorAll("button");
  const [picker, area, progress] = ["input", "textarea", "progress"].map((tag) => root.querySelector(tag));
  const overlay = Object.assign(document.createElement("div"), { textContent: "Drop the file to load it", hidden: true });
  overlay.style.cssText = `position: fixed; inset: 0; z-index: 9999; padding-top: 40vh; pointer-events: none;
    text-align: center; font: 2rem sans-serif; color: white; background: #005a8ccc`;
  document.body.append(overlay);

  const send = fileSender(model, progress);

  // storage.js keeps the file under its key if the server takes it into use.
  function upload(file) {
    if (!file) return;
    const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
    (window.kernelcoreUploads ??= new Map()).set(key, file);
    send(file, key).then(() => (picker.value = ""));
  }

  const uploadText = (text) => upload(new File([text], "pasted cells"));
  const showArea = (on) => {
    area.parentNode.hidden = !on;
    paste.setAttribute("aria-expanded", on);
    if (on) area.focus();
  };
  open.onclick = () => picker.click();
  picker.onchange = () => upload(picker.files[0]);
  paste.onclick = () => showArea(area.parentNode.hidden);
  use.onclick = () => {
    if (!area.value.trim()) return;
    uploadText(area.value);
    showArea(false);
  };

  // One set of page-wide handlers, however often this view is rebuilt.
  document.onpaste = (event) => {
    if (event.composedPath()[0].matches?.("input, textarea")) return;
    const text = event.clipboardData.getData("text/plain");
    if (text.trim()) uploadText(text);
    else upload(event.clipboardData.files[0]);
  };
  document.ondragover = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    overlay.hidden = false;
  };
  document.ondragleave = (event) => {
    if (!event.relatedTarget) overlay.hidden = true; // the drag has left the window
  };
  document.ondrop = (event) => {
    overlay.hidden = true;
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    upload(event.dataTransfer.files[0]);
  };
  return root;
}
