// Streamlit adds to the browser's history at every change of the address, also when a page fills in its own run.
// Back would then never leave the page. So a page keeps one entry, with the address that it had when the user
// left it: Streamlit may write the next page's parameters before it changes the path.
if (!window.brvrpPush) {
  window.brvrpPush = history.pushState.bind(history);
  let left;
  for (const action of ["click", "keydown", "popstate"]) addEventListener(action, () => (left = new URL(location)), true);
  history.pushState = (state, title, address) => {
    if (new URL(address, location).pathname === location.pathname) return history.replaceState(state, title, address);
    if (left?.pathname === location.pathname) history.replaceState(history.state, "", left);
    window.brvrpPush(state, title, address);
  };
}
