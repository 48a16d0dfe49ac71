type Blockable = {_handle?: {setBlocking?: (blocking: boolean) => void}};

/** Makes a standard stream write synchronously, as it would on a terminal or a file. */
export function makeBlocking(stream: NodeJS.WriteStream): void {
	(stream as Blockable)._handle?.setBlocking?.(true);
}
