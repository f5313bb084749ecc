// What is drawn over the backdrop: markers, legs, heat, legends and titles.

brvrp.markers = (map, markers) => {
  for (const { lat, lon, lines, colour, radius, shape, approximate } of markers) {
    map.spots.push([lat, lon]);
    if (approximate) {
      L.circleMarker([lat, lon], { radius: Math.max(radius + 5, 13), className: "halo", interactive: false }).addTo(map);
    }
    const paint = shape === "ring"
      ? { color: colour, fillColor: "white", weight: 2 }
      : { color: "white", fillColor: colour, weight: 1 };
    const cross = () => {
      const html = brvrp.element("swatch cross");
      html.style.color = colour;
      return L.marker([lat, lon], { icon: L.divIcon({ html, className: "crossed", iconSize: [16, 16] }) });
    };
    const marker = shape === "cross"
      ? cross()
      : L.circleMarker([lat, lon], { ...paint, radius, fillOpacity: 0.92, className: "client" });
    brvrp.explain(marker, lines).addTo(map);
  }
  brvrp.label(map, 1, (place) => {
    for (const { lat, lon, badge, colour, radius } of markers) {
      if (badge) place([lat, lon], 13 + 6 * badge.length, 19, brvrp.badge(badge, colour));
      else place([lat, lon], radius, radius);
    }
  });
};

// A leg with no road shape bows a little to its right, so that the way out never hides the way back.
brvrp.onBow = ([[lat0, lon0], [lat1, lon1]], t) => {
  const bow = 0.16 * t * (1 - t);
  return [lat0 + t * (lat1 - lat0) - bow * (lon1 - lon0), lon0 + t * (lon1 - lon0) + bow * (lat1 - lat0)];
};
brvrp.bowed = (ends) => Array.from({ length: 13 }, (_, step) => brvrp.onBow(ends, step / 12));

// A night at a client sits beside its marker, so that both can be pointed at.
brvrp.nights = (map, nights) => {
  const spots = nights.map(({ at, ends, along, lines }) => {
    const spot = ends.length ? brvrp.onBow(ends, along) : at, shift = along % 1 ? [0, 0] : [10, -10];
    const icon = L.divIcon({ className: "night", iconSize: [18, 18], iconAnchor: [9 - shift[0], 9 - shift[1]] });
    brvrp.explain(L.marker(spot, { icon, zIndexOffset: 500 }), lines).addTo(map);
    return [spot, shift];
  });
  brvrp.label(map, 1.5, (place) => spots.forEach(([spot, shift]) => place(spot, 18, 18, null, shift)));
};

brvrp.placeArrow = (map, place, { path, colour }) => {
  const point = (index) => map.latLngToLayerPoint(path[index]);
  if (point(0).distanceTo(point(path.length - 1)) < 36) return;
  const reach = Math.ceil(path.length / 20);
  [0.6, 0.8, 0.35, 0.15].some((share) => {
    const index = Math.floor(share * (path.length - 1));
    return place(path[index], 16, 16, () => {
      const from = map.project(path[Math.max(index - reach, 0)]);
      const { x, y } = map.project(path[Math.min(index + reach, path.length - 1)]).subtract(from);
      const arrow = brvrp.element("arrow");
      Object.assign(arrow.style, { background: colour, rotate: `${Math.atan2(y, x)}rad` });
      return arrow;
    });
  });
};

// Pointing at a leg brings out its whole trip. Unseen legs lie over heat, and only show when pointed at.
brvrp.legs = (map, { legs, weight, unseen }) => {
  const trips = new Map();
  for (const leg of legs) {
    if (leg.path.length === 2 && !unseen) leg.path = brvrp.bowed(leg.path);
    if (!leg.back) map.spots.push(...leg.path.filter((_, n) => n % Math.ceil(leg.path.length / 13) === 0));
    const style = leg.back // dashes are slow to paint, and in a crowd cannot be seen
      ? { className: "leg back", weight: weight / 2, dashArray: legs.length < 600 ? "3 5" : null }
      : { className: unseen ? "leg unseen" : "leg", weight };
    const line = brvrp.explain(L.polyline(leg.path, { ...style, color: leg.colour }), leg.lines).addTo(map);
    trips.set(leg.trip, [...(trips.get(leg.trip) ?? []), line]);
    line.on("mouseover mouseout", ({ type }) => {
      map.getContainer().classList.toggle("pointing", type === "mouseover");
      trips.get(leg.trip).forEach((part) => part.getElement().classList.toggle("pointed", type === "mouseover"));
    });
  }
  const outward = legs.filter((leg) => !leg.back && !unseen);
  brvrp.label(map, 2, (place) => outward.forEach((leg) => brvrp.placeArrow(map, place, leg)));
};

// Every heat layer of the page shares one scale, set at each zoom by the hottest spot among them all.
brvrp.heats = [];
brvrp.heat = (map, { points, colours }) => {
  const radius = 8, blur = 7, cell = (radius + blur) / 2;
  const gradient = Object.fromEntries(colours.map((colour, n) => [((n + 1) / colours.length) ** 1.6, colour]));
  const layer = L.heatLayer(points, { radius, blur, gradient, maxZoom: 0, minOpacity: 0.12 });
  brvrp.heats.push({ layer, points });
  const rescale = () => {
    let max = 0;
    for (const heat of brvrp.heats) {
      const cells = new Map();
      for (const [lat, lon, weight] of heat.points) {
        const { x, y } = map.project([lat, lon]).divideBy(cell).floor();
        const key = x * 1e8 + y, sum = (cells.get(key) ?? 0) + weight;
        cells.set(key, sum);
        max = Math.max(max, sum);
      }
    }
    brvrp.heats.forEach((heat) => heat.layer.setOptions({ max: 0.8 * max || 1 }));
  };
  // A canvas with no area cannot be drawn on, as in a tab that is still hidden.
  const show = () => (map.getSize().x && map.getSize().y ? layer.addTo(map) : layer.remove());
  map.on("zoomend", rescale).on("resize", show);
  rescale();
  show();
};

brvrp.legend = (map, { title, entries, ramp }) => {
  const box = brvrp.element("legend");
  if (title) brvrp.element("legend-title", title, box);
  if (ramp) {
    const entry = brvrp.element("entry", "", box);
    brvrp.element("", ramp.ends[0], entry);
    brvrp.element("ramp", "", entry).style.background = `linear-gradient(to right, ${ramp.colours.join()})`;
    brvrp.element("", ramp.ends[1], entry);
  }
  for (const [shape, colour, meaning] of entries) {
    const entry = brvrp.element("entry", "", box);
    brvrp.element(`swatch ${shape}`, "", entry).style.color = colour;
    brvrp.element("", meaning, entry);
  }
  brvrp.control(map, "bottomleft", box);
};

// The large layers wait until the map is framed, so that they are projected only once.
for (const name of ["markers", "nights", "legs", "heat"]) {
  const draw = brvrp[name];
  brvrp[name] = (map, data) => queueMicrotask(() => draw(map, data));
}
