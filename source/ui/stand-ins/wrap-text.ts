/** Stands in for Ink's own, which is slow to load. Every text of tdbg's comes already cut to the size of its box. */
export default function wrapText(text: string): string {
	return text;
}
