// Keeps the cut factor's chart showing its latest figure, which ui/cut_factor/curve.py leaves in `brvrpCurve`.
window.brvrpRedraw ??= (tries = 600) => {
  const chart = document.querySelector(".st-key-curve .js-plotly-plot");
  if (!chart?.layout || !chart.on) {
    if (tries) setTimeout(window.brvrpRedraw, 50, tries - 1);
    return;
  }
  if (!chart.brvrpWatched) chart.on("plotly_afterplot", () => setTimeout(window.brvrpRedraw));
  chart.brvrpWatched = true;
  const [meta, figure] = window.brvrpCurve;
  if (chart.layout.meta !== meta) {
    const { data, layout } = structuredClone(figure);
    window.Plotly.react(chart, data, { ...chart.layout, meta, yaxis: layout.yaxis });
  }
};
if (window.brvrpCurve) window.brvrpRedraw();
