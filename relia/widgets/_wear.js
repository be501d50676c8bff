// Straight paths with a random rate. A unit has failed by t if its rate exceeds allowance / t.

const PATHS = 25;

function rateLaw(distribution, mean, sd) {
  if (distribution === "normal") {
    return { at: (z) => mean + sd * z, above: (rate) => normalCdf((mean - rate) / sd) };
  }
  const logSd = Math.sqrt(Math.log1p((sd / mean) ** 2));
  const logMean = Math.log(mean) - logSd ** 2 / 2;
  return {
    at: (z) => Math.exp(logMean + logSd * z),
    above: (rate) => normalCdf((logMean - Math.log(rate)) / logSd),
  };
}

function render({ model, el }) {
  const { start, allowance, rate, timeLabel, valueLabel } = model.get("_scene");
  const sign = Math.sign(allowance);
  const until = (4 * Math.abs(allowance)) / rate;
  const control = (name, label, ends) => {
    const made = slider(label, { min: 0, max: 1, step: 1 }, (value) => store(model, name, value));
    made.span(Math.min(...ends), Math.max(...ends), 10 ** Math.floor(Math.log10(Math.abs(ends[1] - ends[0]) / 100)));
    return made;
  };
  const thresholdSlider = control("threshold", "Threshold", [0.1, 1.7].map((k) => start + k * allowance));
  const spreadSlider = control("spread", "Spread of the rate", [0.02 * rate, 1.5 * rate]);
  const laws = [["normal", "normal"], ["lognormal", "lognormal"]];
  const lawMenu = menu("The rate is", laws, (key) => store(model, "distribution", key));
  const pathChart = new Chart("Wear paths and the threshold");
  const shareChart = new Chart("Share failed against time");
  const status = html("div", { role: "status", class: "relia-status" });
  const root = frame(
    el,
    html("div", { class: "relia-row" }, thresholdSlider.node, spreadSlider.node, lawMenu.node),
    html("div", { class: "relia-row" }, pathChart.node, shareChart.node),
    status,
  );
  const places = spaced(0.5 / PATHS, 1 - 0.5 / PATHS, PATHS).map((p) => inverse(normalCdf, p));

  const watched = ["threshold", "spread", "distribution"];
  return keepDrawn(model, watched, root, () => {
    const [threshold, spread, distribution] = watched.map((name) => model.get(name));
    const law = rateLaw(distribution, rate, spread);
    const gap = Math.abs(threshold - start);
    thresholdSlider.show(threshold, pretty(threshold, 4));
    spreadSlider.show(spread, pretty(spread));
    lawMenu.show(distribution);

    const time = { range: [0, until], label: timeLabel };
    const levels = [start - 0.7 * allowance, start + 1.8 * allowance].sort((a, b) => a - b);
    pathChart.axes(time, { range: levels, label: valueLabel });
    for (const speed of places.map(law.at)) {
      const look = `stroke-width: 1.2; stroke: var(--relia-${speed > 0 ? "ink" : "accent"})`;
      pathChart.line([0, until], [start, start + sign * speed * until], { style: look });
    }
    const dashed = { style: "stroke: currentColor; stroke-width: 1.5; stroke-dasharray: 6 4" };
    pathChart.line([0, until], [threshold, threshold], dashed);

    const [times, ever] = [spaced(0, until, 150), law.above(0)];
    shareChart.axes(time, { range: [0, 1.02], label: "Share failed" });
    shareChart.line(times, times.map((t) => law.above(gap / t)));
    shareChart.line([0, until], [ever, ever], dashed);

    const life = (p) => pretty(gap / law.at(inverse(normalCdf, 1 - p)));
    const never = ever > 0.9999 ? "" : ` Some never do: ${pretty(100 * (1 - ever), 2)} % improve.`;
    status.textContent = `10 % have failed by ${life(0.1)}, and half by ${life(0.5)}.${never}`;
  });
}

export default { render };
