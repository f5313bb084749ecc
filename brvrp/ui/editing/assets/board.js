// Shows the parts that the server wrote, and reports clicks and drags to it. See board.py.

const FRAME = `
  <div class="main"><div class="bar"></div><div class="rows"></div><iframe title="map"></iframe><div class="tray"></div></div>
  <div class="side"></div>`;

const whatOf = (element) => (element ? JSON.parse(element.dataset.what) : null);
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

class Board {
  constructor(parent) {
    this.root = Object.assign(document.createElement("div"), { className: "board", innerHTML: FRAME });
    this.root.dataset.view = "timeline";
    parent.append(this.root);
    this.frame = this.root.querySelector("iframe");
    this.frame.onload = () => this.drawMap();
    this.shown = {};
    const handlers = ["click", "change", "input", "mouseover", "dragstart", "dragover", "drop", "dragend"];
    handlers.forEach((type) => this.root.addEventListener(type, (event) => this[`on_${type}`](event)));
    this.onKey = (event) => (this.root.isConnected ? this.key(event) : document.removeEventListener("keydown", this.onKey));
    document.addEventListener("keydown", this.onKey);
  }

  all(selector) {
    return [...this.root.querySelectorAll(selector)];
  }

  update(data, trigger) {
    const moved = !same([data.stamp, data.picked], [this.data?.stamp, this.data?.picked]);
    Object.assign(this, { data, trigger });
    for (const [name, html] of Object.entries(data.parts)) {
      if (this.shown[name] !== html) this.root.querySelector(`.${name}`).innerHTML = this.shown[name] = html;
    }
    if (data.answers !== this.asked) this.root.classList.remove("busy");
    this.mark(moved);
    if (data.backdrop && !this.frame.srcdoc) this.frame.srcdoc = data.backdrop;
    this.drawMap();
  }

  // One action at a time: a second click would be about a board that is no longer true.
  send(name, ...values) {
    if (this.root.classList.contains("busy") && Date.now() - this.sent < 10_000) return;
    Object.assign(this, { sent: Date.now(), asked: this.data.answers });
    this.root.classList.add("busy");
    this.trigger("action", { do: name, with: values, stamp: this.data.stamp });
  }

  elementOf(what) {
    return this.all("[data-what]:not(option), [data-truck]").find(({ dataset }) =>
      same(JSON.parse(dataset.what ?? dataset.truck), what));
  }

  // Marks the pick, and puts each offer's number beside its truck.
  mark(reveal) {
    this.all(".picked").forEach((element) => element.classList.remove("picked"));
    this.all(".rows .rank").forEach((element) => element.remove());
    const picked = this.data.picked && this.elementOf(this.data.picked);
    picked?.classList.add("picked");
    if (reveal) {
      picked?.scrollIntoView({ block: "nearest" });
      this.root.querySelector(".side").scrollTop = 0;
    }
    this.data.targets.forEach(([truck], index) => {
      const rank = Object.assign(document.createElement("i"), { className: "rank", textContent: index + 1 });
      this.elementOf([truck]).querySelector(".name").append(rank);
    });
  }

  point(index) {
    if (index === this.pointed) return;
    this.pointed = index;
    this.all(".pointed").forEach((element) => element.classList.remove("pointed"));
    const target = this.data.targets[index];
    if (target) {
      [target, [target[0]]].forEach((what) => this.elementOf(what)?.classList.add("pointed"));
      const row = this.elementOf([target[0]]), rows = this.root.querySelector(".rows");
      const { top, bottom } = row.getBoundingClientRect(), box = rows.getBoundingClientRect();
      rows.scrollTop += Math.min(top - box.top - 24, 0) + Math.max(bottom - box.bottom, 0);
    }
    this.drawMap();
  }

  drawMap() {
    if (this.root.dataset.view !== "map") return;
    const { map, picked, targets } = this.data;
    this.frame.contentWindow.drawPlan?.(map, picked, targets, targets[this.pointed], (what) => this.send("pick", what));
  }

  on_click({ target }) {
    const [view, action, thing] = ["button[data-view]", "[data-do]", "[data-what]"].map((s) => target.closest(s));
    if (view) {
      this.root.dataset.view = view.dataset.view;
      if (view.dataset.view === "map" && !this.frame.srcdoc) {
        this.root.classList.remove("busy");
        this.send("show_map");
      }
      this.drawMap();
    } else if (action) this.send(...JSON.parse(action.dataset.do));
    else if (thing) this.send("pick", whatOf(thing));
    else if (target.closest(".name") && target.closest("[data-truck]:not(.out)") && this.data.picked) {
      this.send("choose_truck", JSON.parse(target.closest("[data-truck]").dataset.truck)[0]);
    }
  }

  on_change({ target }) {
    if (target.matches("select")) this.send("choose_truck", target.value);
  }

  on_input({ target, inputType }) {
    const typing = inputType && inputType !== "insertReplacementText";
    if (target.matches(".find") && !typing) this.find(target);
  }

  find(box) {
    const text = box.value.trim().toLowerCase(), options = this.all("datalist option");
    const found = options.find(({ value }) => value.toLowerCase() === text)
      ?? options.find(({ value }) => value.toLowerCase().includes(text));
    if (!text || !found) return;
    box.value = "";
    this.send("pick", whatOf(found));
  }

  on_mouseover({ target }) {
    this.point(target.closest("[data-offer]")?.dataset.offer);
  }

  on_dragstart({ target, dataTransfer }) {
    this.dragged = whatOf(target.closest?.("[data-what]"));
    dataTransfer.setData("text/plain", target.title ?? "");
    dataTransfer.effectAllowed = "move";
  }

  on_dragover(event) {
    const place = event.target.closest("[data-truck]:not(.out), .tray");
    this.all(".over").forEach((element) => element !== place && element.classList.remove("over"));
    if (!place || !this.dragged) return;
    place.classList.add("over");
    event.preventDefault();
  }

  on_drop(event) {
    event.preventDefault();
    const row = event.target.closest("[data-truck]"), onto = whatOf(event.target.closest("[data-what]"));
    if (same(onto, this.dragged)) this.send("pick", onto);
    else if (row) this.send("drop", this.dragged, JSON.parse(row.dataset.truck)[0], onto);
    else if (typeof this.dragged[1] === "number") this.send("remove", this.dragged);
  }

  on_dragend() {
    this.dragged = null;
    this.all(".over").forEach((element) => element.classList.remove("over"));
  }

  key(event) {
    const [target] = event.composedPath(), key = event.key?.toLowerCase();
    if (key === "enter" && target.matches?.(".find")) this.find(target);
    if (target.matches?.("input:not([type=checkbox]), textarea")) return;
    if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) this.send(key === "y" || event.shiftKey ? "redo" : "undo");
    else if (key === "escape" && this.data.picked) this.send("pick");
    else if ((key === "enter" || key === " ") && target.dataset?.what) this.send("pick", whatOf(target));
    else return;
    event.preventDefault();
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  parentElement.board ??= new Board(parentElement);
  parentElement.board.update(data, setTriggerValue);
}
