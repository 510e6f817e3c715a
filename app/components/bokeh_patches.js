// The only script that reaches into Bokeh's internals. Both patches are for speed alone.
// Each first checks for what it needs, and leaves a Bokeh that it does not recognise as it is.

// Bokeh lays out the whole page again for each element that changes size. Once a frame is enough.
function layOutOncePerFrame(page) {
  const needed = ["compute_layout", "update_layout", "invalidate_layout"];
  if (!needed.every((name) => typeof page[name] === "function")) return false;
  if (Object.hasOwn(page, "compute_layout")) return true;
  const compute = page.compute_layout.bind(page);
  let queued = false;
  let invalid = false;
  page.compute_layout = () => {
    if (queued) return;
    queued = true;
    requestAnimationFrame(() => {
      const rebuild = invalid;
      queued = false;
      invalid = false;
      if (rebuild) page.update_layout();
      compute();
    });
  };
  page.invalidate_layout = () => {
    invalid = true;
    page.compute_layout();
  };
  return true;
}

// Curves that follow a slider are on a plot's upper canvas, which repaints alone.
// Bokeh does not cut them off at the plot's frame there, unless they ask to be.
function clipUpperCanvas() {
  const { GlyphRendererView } = Bokeh.require("models/renderers/glyph_renderer");
  if (!("needs_clip" in GlyphRendererView.prototype)) return false;
  Object.defineProperty(GlyphRendererView.prototype, "needs_clip", { value: true, configurable: true });
  for (const view of Bokeh.index.all_views()) {
    if (view.frame) view.request_repaint?.();
  }
  return true;
}

function tookEffect(patch) {
  try {
    return patch();
  } catch (error) {
    console.warn("A patch of Bokeh was left out, so the page may be slower.", error);
    return false;
  }
}

// Says of each patch whether it took effect.
function patchBokeh(view) {
  return {
    layout: tookEffect(() => layOutOncePerFrame(view.root)),
    clipping: tookEffect(clipUpperCanvas),
  };
}
