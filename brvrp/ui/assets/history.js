// Streamlit adds to the browser's history at every change of the address, also when a page fills in its own run.
// Back would then never leave the page. So a page keeps one entry, with its latest address.
if (!window.brvrpPush) {
  window.brvrpPush = history.pushState.bind(history);
  history.pushState = (state, title, address) =>
    new URL(address, location).pathname === location.pathname
      ? history.replaceState(state, title, address)
      : window.brvrpPush(state, title, address);
}
