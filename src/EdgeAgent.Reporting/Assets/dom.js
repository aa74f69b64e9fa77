/* exported byId, make, couldBeToken, takeLinkedToken */
// What both pages need. Everything that comes from the agent is set as text, never as markup.

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {string} className @param {...(string | Node)} children */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** Only such a text can go in a header. @param {string} token */
const couldBeToken = (token) => /^[ -~]+$/.test(token);

/**
 * A printed link carries its token after the #, which is never sent to a server. Pasting it into an open tab loads nothing anew.
 * @param {() => void} onPasted
 */
function takeLinkedToken(onPasted) {
  const take = () => {
    const token = new URLSearchParams(location.hash.slice(1)).get("token");
    if (!token) return false;
    history.replaceState(null, "", location.pathname + location.search);
    if (couldBeToken(token)) sessionStorage.setItem("token", token);
    return couldBeToken(token);
  };
  take();
  addEventListener("hashchange", () => take() && onPasted());
}
