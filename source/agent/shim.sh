#!/bin/sh
# Stands first in PATH as `node`, by a link in a run's private folder, so that a Node which a shell starts gets the
# preload even if the shell has replaced NODE_OPTIONS. It takes itself out of PATH, and becomes the next `node` there.
tdbg_shims=${0%/node}
tdbg_folder=${tdbg_shims%/bin*}
tdbg_path=:$PATH:
while [ "${tdbg_path#*":$tdbg_shims:"}" != "$tdbg_path" ]; do
	tdbg_path=${tdbg_path%%":$tdbg_shims:"*}:${tdbg_path#*":$tdbg_shims:"}
done
tdbg_path=${tdbg_path#:}
PATH=${tdbg_path%:}

# Asking shim.cjs costs a start of Node, so it is asked only where it may have something to change.
tdbg_asks=yes
case $NODE_OPTIONS in
	'--require "'*'/agent/preload.cjs"'*) [ -z "$TDBG_SOCKET" ] || [ -e "$tdbg_folder/flags.json" ] || tdbg_asks= ;;
esac
case "$NODE_OPTIONS $*" in
	*--inspect?brk* | *--inspect?wait* | *--env?file* | *-permission* | *--run[\ =]*) tdbg_asks=yes ;;
esac

if [ -n "$tdbg_asks" ] && [ -e "$tdbg_folder/shim.cjs" ]; then
	eval "$(
		set -- "$tdbg_folder" "${NODE_OPTIONS+=$NODE_OPTIONS}" "$@"
		unset NODE_OPTIONS NODE_V8_COVERAGE NODE_CHANNEL_FD NODE_UNIQUE_ID
		exec node -- "$tdbg_folder/shim.cjs" "$@" </dev/null
	)"
fi

exec node "$@"
