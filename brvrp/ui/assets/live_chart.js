// Keeps a chart showing its latest figure, which ui/live_chart.py leaves in `brvrpFigures`.
window.brvrpRedraw ??= (key, tries = 600) => {
  const chart = document.querySelector(`.st-key-${key} .js-plotly-plot`);
  if (!chart?.layout || !chart.on) {
    if (tries) setTimeout(window.brvrpRedraw, 50, key, tries - 1);
    return;
  }
  if (!chart.brvrpWatched) chart.on("plotly_afterplot", () => setTimeout(window.brvrpRedraw, 0, key));
  chart.brvrpWatched = true;
  const [meta, figure] = window.brvrpFigures[key];
  if (chart.layout.meta !== meta) {
    const { data, layout } = structuredClone(figure);
    window.Plotly.react(chart, data, { ...chart.layout, meta, yaxis: layout.yaxis });
  }
};
Object.keys(window.brvrpFigures ?? {}).forEach((key) => window.brvrpRedraw(key));
