// The Cut factor page leaves its plan's hops in `brvrpHops`, and this passes their bars on to the map.
window.brvrpPaintMap ??= (bars) => document.querySelector(".st-key-hops iframe")?.contentWindow?.showBars?.(bars);

// Streamlit tells the server of a slider only when it is let go. Until the answer, this moves the curve and the hops.
window.brvrpFollowDrag ??= () => {
  const chart = document.querySelector(".st-key-curve .js-plotly-plot");
  const inputs = [...document.querySelectorAll(".st-key-form input[type=range]")].slice(0, 4);
  const held = inputs.indexOf(document.activeElement);
  if (!chart?.data || held < 0) return;
  let [limMax, limMin, amt, hopKm] = inputs.map((input) => parseFloat(input.ariaValueText.replace(",", ".")));
  if (held === 0) limMin = Math.min(limMin, limMax);
  else limMax = Math.max(limMin, limMax);
  const limit = (far) => (limMax - limMin) * Math.exp(-far / amt) + limMin;

  // Only the held slider's rule is judged here. Bits 1 and 2 are `Bar` of analysis/pairs.py.
  const hops = window.brvrpHops ?? { bars: [] };
  const bars = hops.bars.map((bar, n) => held === 3
    ? bar & 1 || hops.needs[n] > hopKm + 1e-6
    : bar & 2 || hops.far[n] === null || hops.far[n] > limit(hops.far[n]) * hops.near[n] + 1e-6);
  const heights = {
    limit: ({ x, y }) => (held === 3 ? y : Array.from(x, limit)),
    allowed: ({ customdata }) => customdata.map((y, n) => (bars[n] ? null : y)),
    barred: ({ customdata }) => customdata.map((y, n) => (bars[n] ? y : null)),
  };
  const moved = chart.data
    .map((trace, index) => ({ index, before: trace.y, y: heights[trace.meta]?.(trace) }))
    .filter(({ before, y }) => y?.some((height, n) => Math.abs(height - before[n]) > 1e-9));
  if (moved.length) window.Plotly?.restyle(chart, { y: moved.map(({ y }) => y) }, moved.map(({ index }) => index));
  window.brvrpPaintMap(bars);
};
window.brvrpSliderWatch ??= new MutationObserver(() => {
  cancelAnimationFrame(window.brvrpDragFrame);
  window.brvrpDragFrame = requestAnimationFrame(window.brvrpFollowDrag);
});
window.brvrpSliderWatch.observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });
