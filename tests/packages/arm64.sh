# The C library for 64-bit Arm, under an emulator.
archive=${archive%-*}-arm64
tar -xzf "artifacts/$archive.tar.gz"
cc=aarch64-linux-gnu-gcc runner=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
source "$checkout/tests/packages/c_tests.sh"
