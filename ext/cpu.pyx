"""Which vector instructions this CPU and its operating system support."""

cdef extern from *:
    """
    static int supported_level(void) {
    #if defined(__x86_64__)
        __builtin_cpu_init();
        if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 2 : 1;
    #else
        return 0;
    #endif
    }
    """
    int supported_level()


def highest_level():
    """A position in islandga.kernel.levels.LEVELS."""
    return supported_level()
