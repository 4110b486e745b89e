/** Prints a table as the manual writes them. */
export function printTable(title, header, lines) {
  console.log(`\n${title}\n`);
  for (const line of [header, header.map(() => "---"), ...lines]) console.log(`| ${line.join(" | ")} |`);
}
