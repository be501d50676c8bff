// The standard normal distribution, which JavaScript lacks.

const normalDensity = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

function normalHazard(z) {
  if (z < -3) return normalDensity(z) / (1 - normalDensity(z) / normalHazard(-z));
  if (z > 3) {
    let fraction = z; // Laplace's continued fraction, evaluated from its far end
    for (let k = 80; k > 0; k--) fraction = z + k / fraction;
    return fraction;
  }
  let [term, series] = [z, z]; // Φ(z) − ½ = φ(z) · (z + z³/3 + z⁵/15 + …)
  for (let k = 3; k < 100; k += 2) series += term *= (z * z) / k;
  return 1 / (0.5 / normalDensity(z) - series);
}

const normalCdf = (z) => (Math.abs(z) > 8 ? Number(z > 0) : 1 - normalDensity(z) / normalHazard(z));

/** The z at which a standard distribution function reaches `fraction`. */
function inverse(cdf, fraction) {
  let [low, high] = [-30, 8];
  for (let i = 0; i < 50; i++) {
    const middle = (low + high) / 2;
    if (cdf(middle) < fraction) low = middle;
    else high = middle;
  }
  return low;
}
