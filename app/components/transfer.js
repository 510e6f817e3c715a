// Sends files to the server's `Receiver`, which asks for one chunk at a time.
const CHUNK_BYTES = 2_000_000;

function fileSender(model, progress) {
  let answer = () => {};
  let queue = Promise.resolve();
  model.on("msg:custom", (reply) => ["more", "stop"].includes(reply) && answer(reply === "more"));

  // Sends a message, and resolves to whether the server wants more.
  function accepted(message) {
    return new Promise((resolve) => {
      answer = resolve;
      model.send_msg(message);
    });
  }

  async function transfer(file, key) {
    Object.assign(progress, { hidden: false, max: file.size || 1, value: 0 });
    try {
      let wantsMore = await accepted({ name: file.name, size: file.size, key });
      for (let start = 0; wantsMore && start < file.size; start += CHUNK_BYTES) {
        wantsMore = await accepted({ chunk: await file.slice(start, start + CHUNK_BYTES).arrayBuffer() });
        progress.value = start + CHUNK_BYTES;
      }
      if (wantsMore) model.send_msg({ end: true });
    } catch {
      model.send_msg({ unreadable: true });
    }
    progress.hidden = true;
  }

  return (file, key) => (queue = queue.then(() => transfer(file, key)));
}

