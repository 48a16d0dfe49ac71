import {createRequire} from 'node:module';
import type * as Xterm from '@xterm/headless';
import type {Session} from '../session/api.js';
import type {Piece} from '../store/output.js';
import type {Store} from '../store/store.js';
import {UserError} from '../support/errors.js';
import {programSize, type Size, type Target} from '../target/target.js';
import type {Key} from '../terminal/decoder.js';

/** Until it is first shown, output is only kept. This much is enough to fill any screen. */
const keptBytes = 512_000;
const inputCheckInterval = 300;

/** The SGR parameter that begins an extended colour. Those of the eight basic colours come just before it. */
const layers = {foreground: 38, background: 48};

function colourOf(layer: number, isRgb: boolean, isPalette: boolean, colour: number): string {
	if (isRgb) {
		const channels = [65_536, 256, 1].map(unit => Math.floor(colour / unit) % 256);
		return `${layer};2;${channels.join(';')}`;
	}

	if (!isPalette) {
		return '';
	}

	return colour < 8 ? String(layer - 8 + colour) : `${layer};5;${colour}`;
}

function styleOf(cell: Xterm.IBufferCell, isCursor: boolean): string {
	return [
		cell.isBold() && '1',
		cell.isDim() && '2',
		cell.isItalic() && '3',
		cell.isUnderline() && '4',
		Boolean(cell.isInverse()) !== isCursor && '7',
		colourOf(layers.foreground, cell.isFgRGB(), cell.isFgPalette(), cell.getFgColor()),
		colourOf(layers.background, cell.isBgRGB(), cell.isBgPalette(), cell.getBgColor()),
	].filter(Boolean).join(';');
}

function piecesOfRow({buffer: {active}, cols}: Xterm.Terminal, row: number): Piece[] {
	const pieces: Piece[] = [];
	const line = active.getLine(active.baseY + row);
	for (let column = 0; column < cols; column++) {
		const cell = line?.getCell(column);
		// The second cell of a wide character has no width.
		if (!cell || cell.getWidth() === 0) {
			continue;
		}

		const text = cell.getChars() || ' ';
		const sgr = styleOf(cell, row === active.cursorY && column === active.cursorX);
		const last = pieces.at(-1);
		if (last?.sgr === sgr) {
			last.text += text;
		} else {
			pieces.push({text, sgr});
		}
	}

	return pieces;
}

/** The program's own terminal, as `o` shows it: an emulator that is given the program's output. */
export class ProgramScreen {
	#emulator: Xterm.Terminal | undefined;
	readonly #backlog: Uint8Array[] = [];
	#backlogBytes = 0;
	#isWriting = false;
	#isCheckDue = false;

	constructor(private readonly session: Session, private readonly store: Store) {
		session.events.subscribe(event => {
			if (event.type === 'output') {
				this.#keep(event.data);
			} else if (event.type === 'state') {
				this.#checkForInputWait();
			}
		});
		this.#checkForInputWait();
	}

	get #terminal(): Target['terminal'] {
		return this.session.terminal;
	}

	open(): void {
		if (!this.#terminal) {
			const cause = this.session.state.kind === 'ready'
				? 'The program has not started.'
				: 'The program has no terminal from tdbg, so it has no screen to show.';
			throw new UserError(cause);
		}

		if (!this.#emulator) {
			const {Terminal} = createRequire(import.meta.url)('@xterm/headless') as typeof Xterm;
			const {columns: cols, rows} = programSize(this.store.state.size);
			this.#emulator = new Terminal({
				cols, rows, scrollback: 0, allowProposedApi: true,
			});
			// The emulator answers only from now on. Its answers to the program's old questions would arrive as keys.
			this.#feed(() => {
				this.#emulator!.onData(answer => this.#terminal?.write(answer));
			});
		}

		this.#show(this.#emulator);
	}

	resize(size: Size): void {
		const {columns, rows} = programSize(size);
		this.#terminal?.resize({columns, rows});
		this.#emulator?.resize(columns, rows);
	}

	/** Sends a key on. The user's terminal is in tdbg's modes, and the program may have asked for others. */
	type({name, raw, text}: Key): void {
		const modes = this.#emulator?.modes;
		const isUnmarkedPaste = name === 'paste' && !modes?.bracketedPasteMode;
		const keys = isUnmarkedPaste ? text!.replaceAll('\n', '\r') : raw;
		const isCursorKey = /^.\[[A-DFH]$/v.test(keys);
		this.#terminal?.write(isCursorKey && modes?.applicationCursorKeysMode ? keys.replace('[', 'O') : keys);
	}

	#show(emulator: Xterm.Terminal): void {
		const rows = Array.from({length: emulator.rows}, (_, row) => piecesOfRow(emulator, row));
		this.store.dispatch({type: 'overlay', overlay: {kind: 'program', rows}});
	}

	/** Nothing tells when a program begins to wait for input, so tdbg keeps asking while the program runs. */
	#checkForInputWait(): void {
		if (this.#isCheckDue) {
			return;
		}

		this.#isCheckDue = true;
		setTimeout(() => {
			const isRunning = this.session.state.kind === 'running';
			const isWaiting = isRunning && (this.#terminal?.isWaitingForInput() ?? false);
			this.#isCheckDue = false;
			if (isWaiting !== this.store.state.waitsForInput) {
				this.store.dispatch({type: 'input wait', isWaiting});
			}

			if (isRunning) {
				this.#checkForInputWait();
			}
		}, inputCheckInterval).unref();
	}

	#keep(data: Uint8Array): void {
		this.#backlog.push(data);
		this.#backlogBytes += data.length;
		while (this.#backlogBytes - this.#backlog[0]!.length > keptBytes) {
			this.#backlogBytes -= this.#backlog.shift()!.length;
		}

		this.#feed();
	}

	/** Gives the backlog to the emulator, if there is one, and calls `then` once that has read it. */
	#feed(then?: () => void): void {
		const emulator = this.#emulator;
		if (!emulator || this.#isWriting) {
			return;
		}

		this.#isWriting = true;
		for (const data of this.#backlog.splice(0)) {
			emulator.write(data);
		}

		this.#backlogBytes = 0;
		emulator.write('', () => {
			this.#isWriting = false;
			then?.();
			if (this.store.state.overlay?.kind === 'program') {
				this.#show(emulator);
			}

			if (this.#backlog.length > 0) {
				this.#feed();
			}
		});
	}
}
