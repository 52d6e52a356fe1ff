// Figures, dates and lists as a planner reads them.
import { _, language } from "./i18n.js";

const MISSING = "–";
const SMALLEST_GAP = 1e-5; // as in the report
const LOCALE = language === "zh" ? "zh-CN" : "en-GB";

export const known = (value) => value !== null && value !== undefined;

const shown = (value, style) => (known(value) ? value.toLocaleString("en", style).replace("-", "−") : MISSING);
const digits = (value) => (Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });

/** A part of a larger sum is shown no finer than that sum, its `scale`. */
export const amount = (value, scale = value) => shown(value, { ...digits(scale), signDisplay: "negative" });
export const signedAmount = (value, scale = value) => shown(value, { ...digits(scale), signDisplay: "exceptZero" });
export const percent = (share) => shown(share, { style: "percent", maximumSignificantDigits: 3 });

export function signedPercent(share) {
  const precision = { maximumSignificantDigits: 3, maximumFractionDigits: 2, roundingPriority: "lessPrecision" };
  return shown(share, { style: "percent", ...precision, signDisplay: "exceptZero" });
}

/** Rounded down, so that a plan with any shortage never shows 100%. The margin only forgives floating point. */
export function fillRate(share) {
  const floored = known(share) ? Math.floor(share * 1e4 + 1e-6) / 1e4 : null;
  return shown(floored, { style: "percent", maximumFractionDigits: 2 });
}

/** Rounded up, so that no proof is overstated. */
export function gap(share) {
  const style = { style: "percent", maximumSignificantDigits: 2, roundingMode: "ceil" };
  return shown(share && Math.max(share, SMALLEST_GAP), style);
}

export const seconds = (value) => _("{seconds} s", { seconds: value.toFixed(1) });
export const moment = (time) => new Date(time).toLocaleString(LOCALE, { dateStyle: "medium", timeStyle: "short" });
export const list = (texts) => texts.join(language === "zh" ? "、" : ", ");
export const sum = (values) => values.reduce((total, value) => total + value, 0);
