// Runs in the map's frame, after the scripts of brvrp.views. The board calls it after each change.
{
  const [map] = brvrp.maps, plan = L.layerGroup().addTo(map);
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  const onTrip = (what, [truck, trip]) => what?.[0] === truck && what[1] === trip;

  let dots = [];
  brvrp.label(map, 1, (place) => dots.forEach((at) => place(at, 12, 12))); // so that no town's name covers a client

  window.drawPlan = ({ trips, clients }, picked, targets, pointed, pick) => {
    plan.clearLayers();
    dots = clients.map(({ at }) => at);
    brvrp.layOutLabels(map);
    const add = (layer, lines, what) => brvrp.explain(layer, lines).on("click", () => what && pick(what)).addTo(plan);
    const look = ({ spot, locked }) => {
      if (onTrip(picked, spot)) return ["primary", 5];
      if (pointed?.[0] === spot[0] && (pointed.length === 1 || pointed[1] === spot[1])) return ["idle", 5];
      if (!pointed && targets.some((target) => onTrip(target, spot))) return ["idle", 3];
      return locked ? ["ink", 2.5] : ["faint", 2];
    };
    for (const trip of [...trips].sort((a, b) => look(a)[1] - look(b)[1])) {
      const places = [trip.base, ...trip.path.filter(Boolean)], [name, weight] = look(trip);
      const path = places.slice(1).flatMap((to, index) => brvrp.bowed([places[index], to]));
      const style = { color: colour(name), weight, opacity: trip.started ? 0.3 : 0.9, interactive: false };
      L.polyline(path, style).addTo(plan);
      add(L.polyline(path, { weight: 12, opacity: 0, className: "trip" }), trip.lines, !trip.started && trip.spot);
    }
    for (const { at, lines, pick: what, short } of clients) {
      const html = Object.assign(brvrp.element("swatch cross"), { style: `color: ${colour("alert")}` });
      const marker = short
        ? L.marker(at, { icon: L.divIcon({ html, className: "crossed", iconSize: [16, 16] }) })
        : L.circleMarker(at, { radius: 6, color: "white", weight: 1.5, fillColor: colour("ink"), fillOpacity: 1, className: "client" });
      add(marker, lines, what);
    }
    const trip = trips.find(({ spot }) => onTrip(picked, spot));
    trip?.path.forEach((at, index) => {
      if (!at) return; // a client with no position
      const html = brvrp.element("badge", index + 1), chosen = picked[2] === index + 1;
      Object.assign(html.style, { background: colour("primary"), scale: chosen ? 1.4 : 1 });
      const icon = L.divIcon({ html, className: "", iconSize: [18, 18] });
      const { lines } = clients.find((client) => client.id === trip.clients[index]) ?? { lines: [] };
      add(L.marker(at, { icon, zIndexOffset: chosen ? 1100 : 0 }), lines, [picked[0], picked[1], index + 1]);
    });
  };
}
