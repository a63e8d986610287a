// SPDX-License-Identifier: GPL-2.0-or-later
// Draws the page's data with Leaflet. Text from the tables goes in by textContent alone.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const MAX_LABELS = 200, MAX_MATCHES = 50, UNITS = 1e5;
const MARKS = {
  gap: {title: "Gaps", color: "#111"},
  overlap: {title: "Overlaps", color: "#d11"},
  stray: {title: "Cells and lines in no area", color: "#e8730c"},
  change: {title: "What would change", color: "#1558d6"},
};

const map = L.map("map", {preferCanvas: true, zoomSnap: 0.25, maxZoom: 20});
const areaLayer = L.layerGroup().addTo(map), labelLayer = L.layerGroup().addTo(map);
const markLayers = {};
const highlight = L.rectangle([[0, 0], [0, 0]], {color: "#1d2530", dashArray: "5 5", fill: false, weight: 1,
  interactive: false});
let shown = [];

function element(tag, text, parent) {
  const made = document.createElement(tag);
  made.textContent = text;
  return parent ? parent.appendChild(made) : made;
}

// A country across 180 degrees stays whole: longitudes east of the widest empty stretch go a turn west.
function findSeam() {
  const all = data.areas.map(area => area.at[1]).sort((a, b) => a - b);
  let seam = 360, widest = all[0] + 360 - all[all.length - 1];
  for (let i = 1; i < all.length; i++) {
    if (all[i] - all[i - 1] > widest) {
      widest = all[i] - all[i - 1];
      seam = all[i] - widest / 2;
    }
  }
  return seam;
}
const seam = findSeam();
const turn = lon => (lon > seam ? -360 : 0);
const placed = ([lat, lon]) => L.latLng(lat, lon + turn(lon));

function decode(ring) {
  const points = [], shift = turn(ring[0] / UNITS);
  for (let i = 0, x = 0, y = 0; i < ring.length; i += 2) {
    x += ring[i];
    y += ring[i + 1];
    points.push([y / UNITS, x / UNITS + shift]);
  }
  return points;
}

function describe(area) {
  const box = element("div", "");
  element("b", area.name || `feature ${area.feature}`, box);
  element("div", `PSAP: ${area.psap}${area.psapName ? ` (${area.psapName})` : ""}`, box);
  element("div", `${(area.size / 1e6).toFixed(1)} km\u00b2, feature ${area.feature}`, box);
  if (!area.inForce) element("div", "Not in force now", box);
  return box;
}

function polygonOf(area) {
  if (!area.polygon) {
    // Hues a golden angle apart, and none near the red of the overlaps.
    const hue = 45 + (area.colour * 0.618034) % 1 * 260;
    area.polygon = L.polygon(area.rings.map(decode), {
      color: "#5b6570", weight: 0.6, fillColor: `hsl(${hue}, 55%, 82%)`, fillOpacity: area.inForce ? 1 : 0,
      dashArray: area.inForce ? null : "4 4",
    }).bindPopup(() => describe(area));
  }
  return area.polygon;
}

// Only where the name fits, and covers no other.
function drawLabels() {
  const view = map.getBounds(), taken = [];
  labelLayer.clearLayers();
  for (const area of shown) {
    const bounds = polygonOf(area).getBounds(), text = area.name || area.psap, at = placed(area.at);
    if (taken.length === MAX_LABELS) break;
    if (!view.contains(at) || map.project(bounds.getNorthEast()).x - map.project(bounds.getSouthWest()).x < 6 * text.length) continue;
    const half = L.point(3.6 * text.length, 8), centre = map.project(at);
    const room = L.bounds(centre.subtract(half), centre.add(half));
    if (taken.some(other => other.intersects(room))) continue;
    taken.push(room);
    L.marker(at, {interactive: false, keyboard: false,
      icon: L.divIcon({className: "name", iconSize: [0, 0], html: element("span", text)})}).addTo(labelLayer);
  }
}

// A large shape comes in tiles. An upright or level edge that two of them share is only a cut.
function outlineOf(rings) {
  const edges = new Map();
  for (const ring of rings) {
    ring.forEach((to, i) => {
      const from = ring.at(i - 1), key = [from, to].sort().join();
      const isCut = ring.length > 4 && (from[0] === to[0]) !== (from[1] === to[1]);
      if (!isCut || !edges.delete(key)) edges.set(key, [from, to]);
    });
  }
  return [...edges.values()];
}

function drawMarks(service) {
  Object.values(markLayers).forEach(layer => layer.clearLayers());
  for (const [mark, {color}] of Object.entries(MARKS)) {
    const pieces = data.shapes.filter(each => each.service === service && each.mark === mark)
      .map(each => each.rings.map(decode));
    pieces.forEach(rings => L.polygon(rings, {color, stroke: false, fillOpacity: 0.4, interactive: false})
      .addTo(markLayers[mark]));
    L.polyline(outlineOf(pieces.flat()), {color, weight: 1.5, interactive: false}).addTo(markLayers[mark]);
  }
  for (const [mark, file, line, ...at] of data.rows) {
    L.circleMarker(placed(at), {radius: 4, color: "#fff", weight: 1, fillColor: MARKS[mark].color, fillOpacity: 1})
      .bindPopup(() => element("div", `${file}:${line}`)).addTo(markLayers[mark]);
  }
}

// The smaller area wins, so it is drawn on top.
function showService(service) {
  if (shown.length && shown[0].service === service) return;
  document.getElementById("service").value = service;
  shown = data.areas.filter(area => area.service === service).sort((a, b) => b.size - a.size);
  areaLayer.clearLayers();
  shown.forEach(area => polygonOf(area).addTo(areaLayer));
  drawMarks(service);
  drawLabels();
}

function zoomTo(bounds, button) {
  document.querySelectorAll("[aria-current]").forEach(other => other.removeAttribute("aria-current"));
  button.setAttribute("aria-current", "true");
  map.fitBounds(bounds, {padding: [80, 80], maxZoom: 17, animate: false});
  highlight.setBounds(bounds).addTo(map);
}

function listFindings() {
  const list = document.getElementById("findings");
  document.getElementById("count").textContent = data.findings.length ? "Findings" : "No findings";
  for (const finding of data.findings) {
    const item = element("li", "", list), text = element(finding.place ? "button" : "div", finding.text, item);
    item.className = finding.level;
    if (!finding.place) continue;
    text.addEventListener("click", () => {
      const [, service, feature] = /(urn:service:[a-z0-9.-]*\w)|feature (\d+)/.exec(finding.text) || [];
      const area = data.areas.find(each => each.service === service || each.feature === Number(feature));
      if (area) showService(area.service);
      zoomTo(L.latLngBounds(finding.place.map(placed)), text);
    });
  }
}

function listMatches(wanted) {
  const list = document.getElementById("matches"), features = new Map();
  list.textContent = "";
  for (const area of wanted ? data.areas : []) {
    if (!`${area.name}\n${area.psap}\n${area.psapName}`.toLowerCase().includes(wanted)) continue;
    features.set(area.feature, [...features.get(area.feature) || [], area]);
  }
  for (const parts of [...features.values()].slice(0, MAX_MATCHES)) {
    const [area] = parts;
    const button = element("button", `${area.name || `feature ${area.feature}`}: ${area.psap}`, element("li", "", list));
    button.addEventListener("click", () => {
      showService(area.service);
      zoomTo(boundsOf(parts), button);
    });
  }
}

function boundsOf(areas) {
  return areas.reduce((bounds, area) => bounds.extend(polygonOf(area).getBounds()), L.latLngBounds([]));
}

function addLegend() {
  for (const [mark, {title, color}] of Object.entries(MARKS)) {
    const layer = markLayers[mark] = L.layerGroup().addTo(map), all = data.rowCounts[mark] || 0;
    const drawn = data.rows.filter(row => row[0] === mark).length;
    if (!all && !data.shapes.some(shape => shape.mark === mark)) continue;
    const label = element("label", "", document.getElementById("legend"));
    const box = Object.assign(element("input", "", label), {type: "checkbox", checked: true});
    element("i", "", label).style.background = color;
    element("span", title + (drawn < all ? ` (${drawn} of ${all} drawn)` : ""), label);
    box.addEventListener("change", () => (box.checked ? layer.addTo(map) : layer.remove()));
  }
}

function start() {
  const services = [...new Set(data.areas.map(area => area.service))].sort();
  const choice = document.getElementById("service");
  const bounds = data.rows.reduce((all, row) => (data.areas.length ? all : all.extend(placed(row.slice(3)))),
    boundsOf(data.areas.filter(area => area.service === services[0])));
  services.forEach(service => element("option", service, choice));
  choice.addEventListener("change", () => showService(choice.value));
  document.getElementById("search").addEventListener("input", event => listMatches(event.target.value.trim().toLowerCase()));
  map.attributionControl.setPrefix("Leaflet");
  L.control.scale().addTo(map);
  map.fitBounds(bounds.isValid() ? bounds : [[-60, -180], [75, 180]], {padding: [20, 20]});
  map.on("moveend", drawLabels);
  addLegend();
  showService(services[0]);
  listFindings();
}

start();
