/** Aligned columns for a terminal: the first to the left, the others to the right. */
export function textTable(rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? cell.toLocaleString('en') : cell)));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const align = (cell: string, column: number) =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return cells.map((row) => `${row.map(align).join('  ').trimEnd()}\n`).join('');
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}
