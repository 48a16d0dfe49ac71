/** Sends text to the debugger without a pause. The debugger puts each binding in the helper's own context. */
export function sendByBinding(name: string, text: string): void {
	const binding = Reflect.get(globalThis, name) as ((text: string) => void) | undefined;
	binding?.(text);
}
