// Bokeh lays out the whole page again for each element that changes size. Once a frame is enough.
function layOutOncePerFrame(view) {
  const page = view.root;
  if (Object.hasOwn(page, "compute_layout")) return;
  const compute = page.compute_layout.bind(page);
  let queued = false;
  let invalid = false;
  page.compute_layout = () => {
    if (queued) return;
    queued = true;
    requestAnimationFrame(() => {
      const rebuild = invalid;
      queued = invalid = false;
      if (rebuild) page.update_layout();
      compute();
    });
  };
  page.invalidate_layout = () => {
    invalid = true;
    page.compute_layout();
  };
}

// Curves on a plot's upper canvas are not cut off at its frame unless they ask to be.
function clipUpperCanvas() {
  const { GlyphRendererView } = Bokeh.require("models/renderers/glyph_renderer");
  Object.defineProperty(GlyphRendererView.prototype, "needs_clip", { value: true, configurable: true });
  for (const view of Bokeh.index.all_views()) view.frame && view.request_repaint?.();
}

export function render({ model, view }) {
  clipUpperCanvas();
  layOutOncePerFrame(view);
  const root = document.createElement("div");
  root.className = "content";
  root.innerHTML = `<div class="notice info link" role="status" hidden><span></span>
    <input readonly aria-label="Link to this view"><button type="button" class="text">Close</button></div>`;
  const box = root.firstChild;
  const [remark, address, close] = box.children;
  close.onclick = () => (box.hidden = true);

  async function offerLink(message) {
    history.replaceState(null, "", `${location.pathname}?${message.query}`);
    box.hidden = false;
    address.value = location.href;
    address.select();
    // Browsers offer the clipboard only over https or on localhost.
    const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    const done = copied || document.execCommand("copy");
    remark.textContent = `${done ? "Link copied." : "Copy this link."} ${message.remark}`;
  }

  function save({ name, content }) {
    const href = URL.createObjectURL(new Blob([content]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const resize = () => (document.documentElement.style.fontSize = model.projector ? "125%" : "");
  model.on("projector", resize);
  model.on("msg:custom", (message) => ("query" in message ? offerLink(message) : save(message)));
  resize();
  if (innerWidth < 900) {
    view.root.model.data.sidebar_open = false;
    model.send_msg("narrow");
  }
  return root;
}
