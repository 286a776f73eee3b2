// Reads a track as the trip holds it.

/** @import { Point } from "../../output/map/answer.mjs" */

/**
 * The points of an encoded polyline with five decimals.
 * @param {string} text
 * @returns {Point[]}
 */
export function decodePolyline(text) {
  // A number is a run of 5-bit digits, the lowest first, of which all but the last have bit 6 set.
  const steps = (text.match(/[_-~]*[?-^]/g) ?? []).map((digits) => {
    const zigzag = [...digits].reduceRight(
      (sum, digit) => sum * 32 + ((digit.charCodeAt(0) - 63) % 32),
      0,
    );
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  });
  let [lat, lon] = [0, 0];
  return Array.from({ length: Math.floor(steps.length / 2) }, (_, at) => {
    [lat, lon] = [lat + steps[2 * at], lon + steps[2 * at + 1]];
    return [lat / 1e5, lon / 1e5];
  });
}
