// A row is { name, ours, peer, peerName, unit }, where less is better and the peer is absent if not installed.

const round = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 6 });

/** The rows as a Markdown table. */
export function tableOf(rows) {
  const lines = rows.map(({ name, ours, peer, peerName, unit }) => {
    const comparison = peer
      ? [`${peerName}: ${round(peer)} ${unit}`, `${round(peer / ours)}×`]
      : [peerName ? `${peerName}: not installed` : "", ""];
    return `| ${[name, `${round(ours)} ${unit}`, ...comparison].join(" | ")} |`;
  });
  return ["| Work | buildgraph | Peer | Peer ÷ buildgraph |", "| --- | --- | --- | --- |", ...lines].join("\n");
}

const escapeXml = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The ratios as an SVG bar chart, on a logarithmic axis. */
export function chartOf(rows) {
  const compared = rows.filter(({ peer }) => peer);
  const height = 22 * compared.length + 50;
  const x = (ratio) => Math.round(680 + 100 * Math.log10(Math.min(Math.max(ratio, 0.1), 1000)));
  const grid = [0.1, 1, 10, 100, 1000].map(
    (ratio) =>
      `<path d="M${x(ratio)} 30V${height - 10}" stroke="#ccc"/><text x="${x(ratio)}" y="20" text-anchor="middle">${ratio}×</text>`,
  );
  const bars = compared.map(({ name, ours, peer, peerName }, index) => {
    const [y, ratio] = [36 + 22 * index, peer / ours];
    const [left, right] = [x(1), x(ratio)].sort((a, b) => a - b);
    return [
      `<text x="570" y="${y + 12}" text-anchor="end">${escapeXml(`${name} (${peerName})`)}</text>`,
      `<rect x="${left}" y="${y}" width="${right - left}" height="16" fill="${ratio < 1 ? "#c0652b" : "#2b6cb0"}"/>`,
      `<text x="${right + 5}" y="${y + 12}">${round(ratio)}×</text>`,
    ].join("");
  });
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1050 ${height}" font-family="sans-serif" font-size="12">`;
  const title = "<title>The peer's cost divided by buildgraph's</title>";
  return `${[open, title, '<rect width="100%" height="100%" fill="#fff"/>', ...grid, ...bars, "</svg>"].join("\n")}\n`;
}
