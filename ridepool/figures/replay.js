"use strict";
(() => {
  const byId = (id) => document.getElementById(`replay-${id}`);
  const { x, y, start, end, tick, shifts, riders, names } = JSON.parse(byId("data").textContent);
  const [map, slider, button, speed, chosen] = ["map", "time", "play", "speed", "follow"].map(byId);
  const whole = map.getAttribute("viewBox").split(" ").map(Number);
  const cars = [...map.querySelectorAll(".vehicle")];
  const summed = (steps, total = 0) => steps.map((step) => (total += step));
  for (const shift of shifts) {
    for (const key of ["times", "nodes", "changes"]) shift[key] = summed(shift[key]);
  }
  let now = start, playing = false, lastFrame = 0;

  function lastUpTo(times) {
    let low = -1, high = times.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= now) low = middle; else high = middle;
    }
    return low;
  }

  function vehiclesNow() {
    const found = new Map();
    for (const { vehicle, times, nodes, changes, loads } of shifts) {
      const at = lastUpTo(times), next = Math.min(at + 1, times.length - 1);
      if (at < 0 || now > times[times.length - 1]) continue;
      const share = (now - times[at]) / (times[next] - times[at] || 1);
      const between = (axis) => axis[nodes[at]] + share * (axis[nodes[next]] - axis[nodes[at]]);
      found.set(vehicle, [between(x), between(y), loads[lastUpTo(changes)] || 0]);
    }
    return found;
  }

  function draw() {
    const places = vehiclesNow(), followed = chosen.value && places.get(Number(chosen.value));
    const [width, height] = whole.slice(2).map((side) => (followed ? side / 3 : side));
    const view = followed ? [followed[0] - width / 2, followed[1] - height / 2, width, height] : whole;
    const pixel = width / (map.clientWidth || 800);
    map.setAttribute("viewBox", view.join(" "));
    cars.forEach((car, vehicle) => {
      const [across, down, load] = places.get(vehicle) || [];
      car.style.display = places.has(vehicle) ? "" : "none";
      if (!places.has(vehicle)) return;
      car.setAttribute("transform", `translate(${across} ${down}) scale(${pixel})`);
      car.classList.toggle("empty", !load);
      car.querySelector("text").textContent = load;
    });
    const waiting = [], rejected = [], arm = 5 * pixel;
    let turnedAway = 0;
    for (const [node, asked, until, isServed] of riders) {
      turnedAway += !isServed && asked <= now;
      if (now < asked || now >= until) continue;
      if (isServed) waiting.push(`M${x[node]} ${y[node]}h0`);
      else rejected.push(`M${x[node] - arm} ${y[node] - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`);
    }
    byId("waiting").setAttribute("d", waiting.join(""));
    byId("rejected").setAttribute("d", rejected.join(""));
    const onBoard = [...places.values()].reduce((sum, place) => sum + place[2], 0);
    const digits = (number) => String(Math.floor(number)).padStart(2, "0");
    byId("clock").textContent = tick ? (now * tick).toFixed(1) : `${digits(now / 3600 % 24)}:${digits(now / 60 % 60)}`;
    byId("counts").textContent = chosen.value
      ? `${names[chosen.value]} ${followed ? `has ${followed[2]} on board` : "is off duty"}.`
      : `${places.size} on duty, ${onBoard} on board, ${waiting.length} waiting, ${turnedAway} not served so far.`;
    slider.value = now;
  }

  function follow(vehicle) {
    chosen.value = vehicle;
    const own = shifts.filter((shift) => String(shift.vehicle) === chosen.value);
    const lines = own.map(({ nodes }) => `M${nodes.map((node) => `${x[node]} ${y[node]}`).join("L")}`);
    byId("route").setAttribute("d", lines.join(""));
    draw();
  }

  function advance(moment) {
    if (!playing) return;
    now = Math.min(now + Math.max(moment - lastFrame, 0) / 1000 * speed.value, end);
    lastFrame = moment;
    draw();
    if (now < end) requestAnimationFrame(advance); else play(false);
  }

  function play(isOn) {
    [playing, lastFrame, button.textContent] = [isOn, performance.now(), isOn ? "Pause" : "Play"];
    if (isOn && now >= end) now = start;
    if (isOn) requestAnimationFrame(advance);
  }

  button.addEventListener("click", () => play(!playing));
  slider.addEventListener("input", () => { now = Number(slider.value); draw(); });
  chosen.addEventListener("change", () => follow(chosen.value));
  map.addEventListener("click", ({ target }) => {
    const vehicle = String(cars.indexOf(target.closest(".vehicle")));
    follow(vehicle === "-1" || vehicle === chosen.value ? "" : vehicle);
  });
  addEventListener("resize", draw);
  document.getElementById("replay").hidden = false;
  now = Number(slider.value);
  draw();
})();
