/** A failure whose message is meant for the user. It is shown without a stack trace. */
export class UserError extends Error {
	override name = 'UserError';
}

export function messageOf(error: unknown): string {
	return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error or of one of Node's, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
	return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const systemCauses: Record<string, string> = {
	eacces: 'permission denied',
	eperm: 'permission denied',
	enoent: 'no such file',
	enotdir: 'no such file',
	erofs: 'the file system is read-only',
	enospc: 'the disk is full',
	edquot: 'the disk quota is used up',
	efbig: 'the file is too large',
	eisdir: 'it is a folder',
	eloop: 'its symbolic links form a loop',
	econnrefused: 'connection refused',
	econnreset: 'connection reset',
	enotfound: 'unknown host',
};

/** The cause of a system error in plain words. */
export function causeOf(error: unknown): string {
	return systemCauses[codeOf(error)?.toLowerCase() ?? ''] ?? messageOf(error);
}

/** Whether a write failed for want of room. A watcher's limit is reported as ENOSPC too, and is not meant. */
export function isOutOfRoom(error: unknown): boolean {
	const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(error) ?? '');
	return isFull && (error as NodeJS.ErrnoException).syscall !== 'watch';
}
