const ADDRESS_PAUSE_MS = 350; // Safari refuses over 100 changes in 30 s

export function render({ model, view }) {
  // bokeh_patches.js comes before this file. Without it, the server keeps curves off the upper canvas.
  const patched = typeof patchBokeh === "function" ? patchBokeh(view) : {};
  if (!patched.clipping) model.send_msg("unclipped");

  const root = document.createElement("div");
  root.className = "content";
  root.innerHTML = `<div class="notice info link" role="status" hidden><span></span>
    <input readonly aria-label="Link to this view"><button type="button" class="text">Close</button></div>`;
  const box = root.firstChild;
  const [remark, address, close] = box.children;
  close.onclick = () => (box.hidden = true);

  async function showLink(message) {
    if (message.query === null) return void (box.hidden = true);
    box.hidden = false;
    address.value = `${location.origin}${location.pathname}?${message.query}`;
    address.select();
    // Browsers offer the clipboard only over https or on localhost.
    const copied = await navigator.clipboard?.writeText(address.value).then(() => true, () => false);
    const done = copied || document.execCommand("copy");
    remark.textContent = `${done ? "Link copied." : "Copy this link."} ${message.remark}`;
  }

  // A new place gets an entry in the history. Other changes replace the entry, at a rate that Safari allows.
  let waiting = null;
  let pause = null;
  let visits = 0; // by Back or Forward. An address from before the latest would cut off the entries ahead.
  function replaceAddress() {
    pause = waiting && setTimeout(replaceAddress, ADDRESS_PAUSE_MS);
    if (waiting) history.replaceState({ place: waiting.place }, "", `?${waiting.address}`);
    waiting = null;
  }
  function showAddress(message) {
    if (message.visits < visits) return;
    const place = waiting?.place ?? history.state?.place ?? message.place;
    if (place === message.place) {
      waiting = message;
      if (!pause) replaceAddress();
    } else {
      clearTimeout(pause);
      replaceAddress();
      history.pushState({ place: message.place }, "", `?${message.address}`);
    }
  }
  window.onpopstate = () => {
    waiting = null;
    visits += 1;
    model.send_msg({ visit: location.search });
  };

  function save({ name, base64 }) {
    const content = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([content]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // A box, a slider or a formula that scrolls needs the arrow keys itself.
  document.onkeydown = (event) => {
    const isArrow = event.key === "ArrowLeft" || event.key === "ArrowRight";
    const isPlain = !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || event.repeat);
    if (!model.takes_arrows || !isArrow || !isPlain) return;
    const [target] = event.composedPath();
    const scrolls = target.matches("[tabindex='0']") && target.scrollWidth > target.clientWidth;
    if (!scrolls && !target.matches("input, textarea, [role='slider']")) model.send_msg(event.key);
  };

  const resize = () => (document.documentElement.style.fontSize = model.projector ? "125%" : "");
  model.on("projector", resize);
  model.on("msg:custom", (message) => {
    if ("address" in message) showAddress(message);
    else if ("query" in message) showLink(message);
    else save(message);
  });
  resize();
  if (innerWidth < 900) {
    view.root.model.data.sidebar_open = false;
    model.send_msg("narrow");
  }
  return root;
}
