// Runs a widget's module on a static page, against a stand-in for the Jupyter model.
(async (el) => {
  const state = JSON.parse(el.dataset.state);
  const changes = new EventTarget();
  el.model = {
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      changes.dispatchEvent(new Event(`change:${name}`));
    },
    on: (event, listener) => changes.addEventListener(event, listener),
    off: (event, listener) => changes.removeEventListener(event, listener),
    save_changes() {},
  };
  const source = URL.createObjectURL(new Blob([state._esm], { type: "text/javascript" }));
  const widget = await import(source);
  URL.revokeObjectURL(source);
  el.replaceChildren(Object.assign(document.createElement("style"), { textContent: state._css }));
  widget.default.render({ model: el.model, el });
})(document.currentScript.previousElementSibling);
