// A coin tester for `replicert audit --command "node coin.js"`: 1/2 against 3/4 on 500 flips.
// It accepts if the number of heads is at most a threshold that the seed draws from a window.
const readline = require("node:readline");

const LOW = 247;
const HIGH = 379;

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const { sample, counts, seed } = JSON.parse(line);
  const heads = counts ? counts[1] : sample.reduce((sum, flip) => sum + flip, 0);
  const threshold = LOW + ((HIGH - LOW) * seed) / 2 ** 32;
  console.log(JSON.stringify({ accept: heads <= threshold }));
});
