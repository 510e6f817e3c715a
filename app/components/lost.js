// Runs in the browser when its connection to the server drops.
if (!document.getElementById("connection-lost")) {
  const banner = document.createElement("div");
  banner.id = "connection-lost";
  banner.setAttribute("role", "alert");
  banner.style.cssText = `position: fixed; inset: 0 0 auto; z-index: 10000; padding: 1.2rem;
    text-align: center; font: 1rem sans-serif; color: white; background: #a31515`;
  const reload = Object.assign(document.createElement("button"), { textContent: "Reload" });
  reload.onclick = () => location.reload();
  banner.append("The connection to the server is lost, so nothing here will update. ", reload);
  document.body.append(banner);
}
