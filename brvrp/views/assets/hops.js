// A plan's hops on the map. showBars takes a number for each hop, 0 where it is allowed, and recolours them.
brvrp.hops = (map, { context, hops, bars, colours, words, language }) => queueMicrotask(() => {
  const litres = (amount) => `${Math.round(amount).toLocaleString(language)} L`;
  L.polyline(context, { color: colours.context, weight: 1, opacity: 0.5, interactive: false }).addTo(map);
  const drawn = hops.map(({ path, lines }) => path.length && [ // a client may have no position
    L.polyline(path, { className: "hop" }),
    L.circleMarker(path.at(-1), { color: "white", weight: 1, fillOpacity: 1 }),
  ].map((layer) => brvrp.explain(layer, lines).addTo(map)));
  map.spots.push(...hops.flatMap(({ path }) => path));
  const entries = [["line", colours.allowed, ""], ["line", colours.barred, ""]];
  brvrp.legend(map, { entries });
  const counts = map.getContainer().querySelectorAll(".legend .entry > :last-child");

  let barred = [], shown = [];
  brvrp.label(map, 1, (place) => barred.filter(({ path }) => path.length).forEach((hop) => {
    const text = litres(hop.litres), width = 12 + 7 * text.length;
    const shifts = [[0, -17], [0, 17], [width / 2 + 8, 0], [-width / 2 - 8, 0]];
    shifts.some((shift) => place(hop.path.at(-1), width, 19, brvrp.badge(text, colours.barred), shift));
  }));

  window.showBars = (now) => {
    const flags = now.map(Boolean);
    if (flags.length !== hops.length || (shown.length && flags.every((flag, n) => flag === shown[n]))) return;
    drawn.forEach((layers, n) => {
      if (!layers || flags[n] === shown[n]) return;
      const [line, end] = layers, colour = flags[n] ? colours.barred : colours.allowed;
      line.setStyle({ color: colour, weight: flags[n] ? 4.5 : 2.5 }).getElement().classList.toggle("barred", flags[n]);
      end.setStyle({ fillColor: colour }).setRadius(flags[n] ? 5.5 : 3.5);
      layers.forEach((layer) => flags[n] && layer.bringToFront());
    });
    shown = flags;
    barred = hops.filter((_, n) => flags[n]).sort((a, b) => b.litres - a.litres);
    const total = barred.reduce((sum, hop) => sum + hop.litres, 0);
    counts[0].textContent = `${words.allowed}: ${hops.length - barred.length}`;
    counts[1].textContent = `${words.barred}: ${barred.length} · ${litres(total)}`;
    brvrp.layOutLabels(map);
  };
  window.showBars(bars);
  // In the dashboard, the sliders may have moved before this page was loaded.
  window.showBars(window.frameElement?.ownerDocument.defaultView.brvrpHops?.bars ?? bars);
});
