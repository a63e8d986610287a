"""ims-emerg-call. The demo places its calls with the same code."""
