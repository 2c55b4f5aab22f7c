// A port of the calibrated coin tester, in exact arithmetic: `node coin_port.js FILE`.
// FILE is the output of `replicert vectors coin`. Only its plan and its rule are used.
const { createHash } = require("node:crypto");
const { readFileSync } = require("node:fs");
const { createInterface } = require("node:readline");

const { plan, rule } = JSON.parse(readFileSync(process.argv[2], "utf8"));
if (plan.statistic !== "heads_thresholds") {
  throw new Error(`This is a port of heads_thresholds, not of ${plan.statistic}.`);
}

function word(number) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(number));
  return bytes;
}

// The first digit, in base 2^256, of number 0 of the stream "threshold".
function sharedDigit(seed) {
  const hash = createHash("sha256");
  for (const text of ["replicert/1", seed.toString(), "threshold"]) {
    hash.update(word(Buffer.byteLength(text))).update(text);
  }
  return BigInt("0x" + hash.update(word(0)).update(word(0)).digest("hex"));
}

// h is the share of the weight on cuts above the number of heads.
function accepts(heads, seed) {
  let above = 0n;
  let total = 0n;
  rule.cuts.forEach((cut, index) => {
    total += BigInt(rule.weights[index]);
    if (cut > heads) above += BigInt(rule.weights[index]);
  });
  return sharedDigit(seed) * total < above << 256n;
}

createInterface({ input: process.stdin }).on("line", (line) => {
  const { sample, counts } = JSON.parse(line);
  // JSON.parse would round a seed above 2^53.
  const seed = BigInt(line.match(/"seed":\s*(-?\d+)/)[1]);
  const heads = counts ? counts[1] : sample.reduce((sum, flip) => sum + flip, 0);
  const flips = counts ? counts[0] + counts[1] : sample.length;
  if (flips !== rule.samples) throw new Error(`The rule needs exactly ${rule.samples} flips.`);
  console.log(JSON.stringify({ accept: accepts(heads, seed) }));
});
