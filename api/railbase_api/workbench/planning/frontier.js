// The frontier of cost against fill rate: which penalties to try, and which of its points to show.

const SAME = 1e-9;
const [CLOSER_FACTORS, MOST_FACTORS] = [4, 21]; // the second is the API's limit

export const FIRST_FACTORS = [0.1, 0.2, 0.35, 0.6, 1, 2, 5, 20, 100];

const factorsOf = (points) => points.map(({ factor }) => factor);

export const reaches = (point, share) => point.fill_rate >= share - SAME;

/** The points that no other beats, cheapest first. Of the factors that give one plan, that nearest to 1 stays. */
export function efficient(frontier) {
  const distance = ({ factor }) => Math.abs(Math.log(factor));
  const points = frontier.filter((point) => !point.dominated).sort((one, other) => distance(one) - distance(other));
  const same = (one, other) => Math.abs(one.cost - other.cost) <= SAME * one.cost;
  const distinct = points.filter((point) => points.find((other) => same(point, other)) === point);
  return distinct.sort((one, other) => one.cost - other.cost);
}

/** The factors for a new study that also looks just below the point `reaching`. Null if there is no room for one. */
export function closerFactors(frontier, reaching) {
  const low = Math.max(...factorsOf(frontier.filter((point) => !reaches(point, reaching.fill_rate))));
  const high = Math.min(...factorsOf(frontier).filter((factor) => factor > low));
  if (!Number.isFinite(low) || !Number.isFinite(high)) return null;
  const step = (index) => Number((low * (high / low) ** ((index + 1) / (CLOSER_FACTORS + 1))).toPrecision(3));
  const between = Array.from({ length: CLOSER_FACTORS }, (_factor, index) => step(index));
  const factors = [...new Set([...factorsOf(efficient(frontier)), 1, low, high, ...between])];
  return factors.length <= MOST_FACTORS ? factors : null;
}
