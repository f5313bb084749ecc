// The offline backdrop, and what every layer shares. Text is only ever set with textContent.
"use strict";
const brvrp = { maps: [] };

// Folium's own popups and markers, should a user add some, expect jQuery and Leaflet's image files.
window.$ ??= (html) => document.createRange().createContextualFragment(html).children;
L.Marker.mergeOptions({ icon: L.divIcon({ className: "pin", iconSize: [14, 14] }) });

brvrp.element = (className, text = "", parent = null) => {
  const element = L.DomUtil.create("div", className, parent);
  element.textContent = text;
  return element;
};

brvrp.badge = (text, background) => () => {
  const badge = brvrp.element("badge", text);
  badge.style.background = background;
  return badge;
};

brvrp.explain = (layer, lines) =>
  layer.bindTooltip(() => {
    const box = brvrp.element("lines");
    lines.forEach((line) => brvrp.element("", line, box));
    return box;
  }, { sticky: true, opacity: 1, offset: [10, 0] });

brvrp.control = (map, position, element) =>
  Object.assign(L.control({ position }), { onAdd: () => element }).addTo(map);

// Labels are laid out afresh after each move, lowest rank first, and one that would cover another is left out.
// A source is a function that calls place(latLng, width, height, makeElement, shift) for each label.
brvrp.label = (map, rank, source) => {
  map.labelSources.push({ rank, source });
  map.labelSources.sort((a, b) => a.rank - b.rank);
  cancelAnimationFrame(map.labelFrame);
  map.labelFrame = requestAnimationFrame(() => brvrp.layOutLabels(map));
};

brvrp.layOutLabels = (map) => {
  const size = map.getSize(), labels = [], corner = map.getContainer().getBoundingClientRect();
  const taken = [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
    const { x, y, width, height } = control.getBoundingClientRect();
    return { x: x - corner.x + width / 2, y: y - corner.y + height / 2, width, height };
  });
  const place = (at, width, height, make, shift = [0, 0]) => {
    const { x, y } = map.latLngToContainerPoint(at).add(shift);
    const covers = (o) => 2 * Math.abs(o.x - x) < o.width + width && 2 * Math.abs(o.y - y) < o.height + height;
    const outside = Math.min(x, size.x - x) < width / 2 || Math.min(y, size.y - y) < height / 2;
    if (outside || taken.some(covers)) return false;
    taken.push({ x, y, width, height });
    if (make) {
      const anchor = brvrp.element("label");
      anchor.append(make());
      L.DomUtil.setPosition(anchor, map.latLngToLayerPoint(at).add(shift));
      labels.push(anchor);
    }
    return true;
  };
  map.labelSources.forEach(({ source }) => source(place));
  map.getPane("labels").replaceChildren(...labels);
};

brvrp.drawBorders = (map, borders) => {
  const unpack = (steps) => {
    const points = [];
    for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
      points.push([(lat += steps[i]) / 100, (lon += steps[i + 1]) / 100]);
    }
    return points;
  };
  const renderer = L.svg({ pane: "land", padding: 0.5 });
  for (const layer of ["countries", "states", "rivers", "lakes"]) {
    const Shape = layer === "countries" || layer === "lakes" ? L.Polygon : L.Polyline;
    const options = { renderer, className: layer, interactive: false };
    borders[layer].forEach((steps) => new Shape(unpack(steps), options).addTo(map));
  }
};

brvrp.drawRings = (map, base, rings) => {
  for (const [km, text] of rings) {
    const ring = L.circle(base, { radius: 1000 * km, className: "distance-ring", interactive: false }).addTo(map);
    const edge = ring.getBounds(), [lat, lon] = base;
    const spots = [[edge.getNorth(), lon], [edge.getSouth(), lon], [lat, edge.getEast()], [lat, edge.getWest()]];
    const make = () => brvrp.element("ring-name", text);
    brvrp.label(map, 3, (place) => spots.some((spot) => place(spot, 48, 14, make)));
  }
};

// Of several bases, each has a label, on the side where it hides the least.
brvrp.drawBases = (map, bases) => {
  for (const { at, lines, colour } of bases) {
    const size = colour ? 20 : 16, icon = L.divIcon({ className: "base", iconSize: [size, size] });
    const marker = brvrp.explain(L.marker(at, { icon, zIndexOffset: 1000 }), lines).addTo(map);
    if (colour) marker.getElement().style.setProperty("--base", colour);
  }
  brvrp.label(map, 0, (place) => {
    bases.forEach(({ at }) => place(at, 14, 14));
    const named = bases.filter(({ label }) => label);
    const spots = named.length ? map.spots.map((spot) => map.latLngToLayerPoint(spot)) : [];
    const small = map.getSize().x < 700;
    for (const { at, label: lines, colour } of named) {
      const label = small ? [lines[0].replace(/, [A-Z]{2}$/, "")] : lines;
      const width = 16 + (small ? 6.4 : 7.6) * Math.max(...label.map((line) => line.length));
      const height = small ? 18 : 8 + 16 * label.length;
      const make = () => {
        const box = brvrp.element(small ? "base-name small" : "base-name");
        box.style.setProperty("--base", colour);
        label.forEach((line) => brvrp.element("", line, box));
        return box;
      };
      const across = width / 2 + 14, down = height / 2 + 14, from = map.latLngToLayerPoint(at);
      const hidden = ([x, y]) => spots.filter((spot) =>
        Math.abs(spot.x - from.x - x) < width / 2 + 6 && Math.abs(spot.y - from.y - y) < height / 2 + 6).length;
      const shifts = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]]
        .map(([x, y]) => [x * across, y * down]).sort((a, b) => hidden(a) - hidden(b));
      shifts.some((shift) => place(at, width, height, make, shift));
    }
  });
};

// Cities are named before the arrows take their room, and the larger a town, the farther its name may stray.
brvrp.drawTowns = (map, towns) => {
  let room;
  const name = (place, [text, lat, lon, thousands]) => {
    const city = thousands >= 200, width = (city ? 7.4 : 6) * text.length + 8, side = width / 2 + 10;
    const make = () => brvrp.element(city ? "town city" : "town", text);
    const shifts = [[0, 0], [0, -18], [0, 18], [side, 18], [-side, 18], [side, 0], [-side, -18], [0, 34], [0, -30]];
    shifts.length = thousands >= 300 ? 9 : city ? 5 : 3;
    if (room > 0 && shifts.some((shift) => place([lat, lon], width, 16, make, shift))) room -= 1;
  };
  const cities = towns.filter(([, , , thousands]) => thousands >= 300);
  brvrp.label(map, 1.7, (place) => {
    room = map.hasTiles ? 0 : (map.getSize().x * map.getSize().y) / 18000;
    cities.forEach((town) => name(place, town));
  });
  brvrp.label(map, 4, (place) => towns.slice(cities.length).forEach((town) => room > 0 && name(place, town)));
};

// A server may refuse a tile with a picture that says so, which an <img> shows as if it were the map.
// An <object> reports the HTTP error, and unlike fetch() needs no CORS headers from the server.
brvrp.arrives = (address) =>
  new Promise((resolve) => {
    const probe = Object.assign(L.DomUtil.create("object", "probe"), { type: "image/png" });
    probe.onload = probe.onerror = ({ type }) => {
      probe.remove();
      resolve(type === "load");
    };
    probe.data = address;
    document.body.append(probe);
  });

brvrp.CheckedTiles = L.TileLayer.extend({
  createTile(coordinates, done) {
    const tile = L.DomUtil.create("div"), address = this.getTileUrl(coordinates);
    brvrp.arrives(address).then((real) => {
      if (real) tile.style.background = `url(${JSON.stringify(address)}) 0 0 / 100% 100%`;
      done(real ? null : new Error(address), tile);
    });
    return tile;
  },
  _abortLoading() {}, // Leaflet's would treat the tiles as images
});

// Each tile covers the drawn land only once it has arrived. Offline, one request is made and nothing changes.
brvrp.tryTiles = async (map, tiles, credits) => {
  if (!tiles || (tiles.needsReferrer && !document.baseURI.startsWith("http"))) return;
  const { x, y } = map.project(map.getCenter(), 6).divideBy(256).floor();
  const first = tiles.address.replace(/{(-?\w+)}/g, (_, key) => ({ x, y, z: 6, s: "a", "-y": 63 - y })[key] ?? "");
  if (!(await brvrp.arrives(first))) return;
  credits.textContent = [credits.textContent, tiles.credit].filter(Boolean).join(" · ");
  let refused = false;
  new brvrp.CheckedTiles(tiles.address, { maxZoom: 18 })
    .on("loading", () => (refused = false))
    .on("tileerror", () => (refused = true))
    .on("load", () => {
      map.hasTiles = !refused; // tiles bring their own names of towns
      brvrp.layOutLabels(map);
    })
    .addTo(map);
};

brvrp.addButtons = (map, words, frame) => {
  const bar = L.control.zoom({ zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(map).getContainer();
  const button = (title, path, act) => {
    const link = Object.assign(L.DomUtil.create("a", "", bar), { title, href: "#", role: "button" });
    link.innerHTML = `<svg viewBox="0 0 30 30"><path d="${path}"/></svg>`;
    L.DomEvent.disableClickPropagation(link).on(link, "click", L.DomEvent.stop).on(link, "click", act);
  };
  button(words.frame, "M8 15l7-7 7 7M10 14v8h10v-8", frame);
  if (document.fullscreenEnabled) {
    button(words.fullScreen, "M8 13V8h5M17 8h5v5M22 17v5h-5M13 22H8v-5", () =>
      document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
  }
};

// The map keeps its subject framed as its box changes size, until the reader moves it.
brvrp.keepFramed = (map, box, margin) => {
  const frame = () => {
    brvrp.moved = false;
    map.invalidateSize({ animate: false });
    const tallest = (selector) => Math.max(0, ...[...document.querySelectorAll(selector)].map((e) => e.offsetHeight));
    const room = { paddingTopLeft: [54, 26 + tallest(".map-title")], paddingBottomRight: [margin, 38 + tallest(".legend")] };
    if (map.getSize().y) map.fitBounds(box, { ...room, maxZoom: 13, animate: false });
  };
  const container = map.getContainer();
  new ResizeObserver(() => (brvrp.moved ? map.invalidateSize() : frame())).observe(container);
  // Inside a page, the wheel scrolls that page until the map is clicked.
  if (window.parent !== window) map.scrollWheelZoom.disable();
  container.addEventListener("pointerdown", () => {
    brvrp.moved = true;
    map.scrollWheelZoom.enable();
  }, true);
  frame();
  queueMicrotask(frame); // again once the legend and the title are there
  return frame;
};

brvrp.backdrop = (map, { box, centre, bases, rings, borders, towns, tiles, empty, notice, words }) => {
  brvrp.maps.push(map);
  map.base = centre;
  map.bases = Object.fromEntries(bases.map(({ id, at }) => [id, at]));
  map.labelSources = [];
  map.spots = []; // points of what is drawn, which a base's label should not hide
  map.setMinZoom(2).setMaxZoom(18);
  map.createPane("land").style.zIndex = 150;
  map.createPane("labels").style.zIndex = 590;
  map.on("zoomstart", () => map.getPane("labels").replaceChildren());
  map.on("moveend", () => brvrp.layOutLabels(map));
  brvrp.addButtons(map, words, brvrp.keepFramed(map, box, bases.some(({ label }) => label) ? 86 : 30));
  brvrp.drawBorders(map, borders);
  brvrp.drawRings(map, centre, rings);
  brvrp.drawTowns(map, towns);
  brvrp.drawBases(map, bases);
  const credits = brvrp.element("credits", words.credit);
  brvrp.control(map, "bottomright", credits);
  if (empty) brvrp.element("notice empty", notice, map.getContainer());
  else if (notice) brvrp.control(map, "topright", brvrp.element("notice", notice));
  map.getContainer().classList.toggle("empty", empty);
  brvrp.tryTiles(map, tiles, credits);
};

// Maps side by side keep the same zoom, and the same view of their bases, which may be different ones.
brvrp.together = (map, { title, colour }) => {
  brvrp.control(map, "topright", brvrp.element("map-title", title)).getContainer().style.borderColor = colour;
  document.body.classList.add("together");
  map.options.zoomAnimation = map._zoomAnimated = false; // an animated zoom would leave the other map behind
  map.on("move", () => {
    if (brvrp.leader) return;
    brvrp.leader = map;
    const zoom = map.getZoom(), fromBase = map.project(map.getCenter()).subtract(map.project(map.base));
    for (const other of brvrp.maps.filter((other) => other !== map)) {
      other.setView(other.unproject(other.project(other.base, zoom).add(fromBase), zoom), zoom, { animate: false });
    }
    brvrp.leader = null;
  });
};
