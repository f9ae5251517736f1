// The order timeline. Users' names go in only as text or attributes, never as HTML.

const LABELS_THAT_FIT = { numbered: 18, dated: 8 };

function add(parent, className, text = "") {
  const element = parent.appendChild(document.createElement("div"));
  element.className = className;
  element.textContent = text;
  return element;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".timeline") ?? add(parentElement, "timeline");
  const count = data.periods.length;
  const across = (periods) => `${(100 * periods) / count}%`;

  function span(element, first, last) {
    element.style.left = across(first - 1);
    element.style.width = across(Math.max(0, last - first + 1));
    return element;
  }

  function drawAxis() {
    const line = add(root, "row axis");
    add(line, "name");
    const track = add(line, "track");
    const fit = data.periods[0] === "1" ? LABELS_THAT_FIT.numbered : LABELS_THAT_FIT.dated;
    const step = Math.ceil(count / fit);
    for (let at = 0; at < count; at += step) {
      span(add(track, "tick", data.periods[at]), at + 1, at + 1);
    }
  }

  function drawOrder(row) {
    const line = add(root, "row");
    add(line, "name", row.name).title = row.name;
    const track = add(line, "track");
    track.style.backgroundSize = `${across(1)} 100%`;
    if (row.baseline && String(row.baseline) !== String([row.release, row.deadline])) {
      span(add(track, "baseline"), ...row.baseline).title = "Baseline";
    }
    const shown = { release: row.release, deadline: Math.max(0, row.deadline) };
    const bar = span(add(track, "window"), shown.release, shown.deadline);
    const most = Math.max(...row.hours);
    row.hours.forEach((hours, at) => {
      if (!hours) return;
      const work = span(add(track, "work"), at + 1, at + 1);
      work.style.background = at < row.deadline ? row.colour : data.late;
      work.style.opacity = 0.3 + (0.7 * hours) / most;
      work.title = `${data.periods[at]}: ${hours.toLocaleString("en")} h`;
    });
    for (const end of ["release", "deadline"]) drawHandle(row, end, track, bar, shown);
  }

  function drawHandle(row, end, track, bar, shown) {
    const handle = add(track, `handle ${end}`);
    const edge = end === "release" ? 1 : 0; // a release is at its period's start
    const saved = shown[end];
    const typed = row.typed[1 - edge];
    Object.assign(handle, { tabIndex: 0, role: "slider", ariaLabel: `${row.name} ${end}` });
    Object.assign(handle, { ariaValueMin: 1, ariaValueMax: count });

    function place(period) {
      shown[end] = period;
      const label = period === saved ? typed : data.periods[period - 1];
      handle.style.left = across(period - edge);
      handle.dataset.label = `${end} ${label}`;
      handle.classList.toggle("far", period > count / 2);
      Object.assign(handle, { ariaValueNow: period, ariaValueText: label });
      span(bar, shown.release, shown.deadline);
    }
    function moveTo(period) {
      // An order that is late already may have its release after its deadline.
      const ordered = row.release <= row.deadline;
      const first = !edge && ordered ? shown.release : 1;
      const last = edge && ordered ? shown.deadline : count;
      place(period === saved ? saved : Math.min(Math.max(period, first), last));
    }
    function save() {
      if (shown[end] === saved) return;
      setTriggerValue("moved", { order: row.name, end, period: shown[end] });
    }

    place(saved);
    handle.onpointerdown = (event) => {
      handle.setPointerCapture(event.pointerId);
      root.dragging = true;
    };
    handle.onpointermove = (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const { left, width } = track.getBoundingClientRect();
      moveTo(Math.round((count * (event.clientX - left)) / width) + edge);
    };
    handle.onpointerup = save;
    handle.onpointercancel = () => place(saved);
    handle.onlostpointercapture = () => {
      root.dragging = false;
      if (shown[end] === saved) root.redraw();
    };
    handle.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) moveTo(shown[end] + step);
    };
    handle.onkeyup = (event) => event.key.startsWith("Arrow") && save();
  }

  root.redraw = () => {
    const drawn = JSON.stringify(data);
    if (root.drawn === drawn) return;
    root.drawn = drawn;
    const { scrollTop } = root;
    const focused = root.querySelector(":focus")?.ariaLabel;
    root.replaceChildren();
    drawAxis();
    data.rows.forEach(drawOrder);
    root.scrollTop = scrollTop;
    const handles = [...root.querySelectorAll(".handle")];
    handles.find((handle) => handle.ariaLabel === focused)?.focus({ preventScroll: true });
  };
  // A plan that arrives in mid-drag must not take the handle from under the pointer.
  if (!root.dragging) root.redraw();
}
