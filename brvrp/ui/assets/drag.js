// Streamlit tells the server of a slider only when it is let go. Meanwhile, this moves the cut factor's curve.
window.brvrpFollowDrag ??= () => {
  const chart = document.querySelector(".st-key-curve .js-plotly-plot");
  const trace = chart?.data?.findIndex(({ meta }) => meta === "limit") ?? -1;
  const inputs = [...document.querySelectorAll(".st-key-form input[type=range]")].slice(0, 3);
  if (trace < 0 || !inputs.includes(document.activeElement)) return;
  let [limMax, limMin, amt] = inputs.map((input) => parseFloat(input.ariaValueText.replace(",", ".")));
  if (document.activeElement === inputs[0]) limMin = Math.min(limMin, limMax);
  else limMax = Math.max(limMin, limMax);
  const y = Array.from(chart.data[trace].x, (far) => (limMax - limMin) * Math.exp(-far / amt) + limMin);
  if (Math.abs(y[0] - chart.data[trace].y[0]) + Math.abs(y[40] - chart.data[trace].y[40]) > 1e-9) {
    window.Plotly?.restyle(chart, { y: [y] }, [trace]);
  }
};
window.brvrpOnDrag ??= ({ buttons }) => buttons && requestAnimationFrame(window.brvrpFollowDrag);
document.addEventListener("pointermove", window.brvrpOnDrag, true);
