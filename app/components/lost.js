// Runs in the browser when its connection to the server drops. A reload takes up the work that the tab kept.
if (!document.getElementById("connection-lost")) {
  const banner = document.createElement("div");
  banner.id = "connection-lost";
  banner.setAttribute("role", "alert");
  banner.style.cssText = `position: fixed; inset: 0 0 auto; z-index: 10000; padding: 1.2rem;
    text-align: center; font: 1rem sans-serif; color: white; background: #a31515`;
  const reload = Object.assign(document.createElement("button"), { textContent: "Reload" });
  reload.onclick = () => location.reload();
  document.body.append(banner);

  // A static file is asked for, since asking for the page would start a session. The pauses are random, so
  // that a whole class does not come back in the same instant.
  const probe = new URL("static/js/bokeh.min.js", location.href);
  const tryLater = () => setTimeout(tryNow, 500 + 2000 * Math.random());
  const tryNow = () =>
    fetch(probe, { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5000) }).then(
      (reply) => (reply.status < 500 ? location.reload() : tryLater()),
      tryLater,
    );

  if (window.kernelcoreWouldLoseFile) {
    banner.append("The connection to the server is lost. After a reload you must open your file again. ", reload);
  } else {
    banner.append("The connection to the server is lost. Reconnecting; your work is kept in this tab. ", reload);
    tryLater();
  }
}
