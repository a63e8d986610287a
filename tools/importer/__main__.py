import sys

from ims_emerg_import.command import main

sys.exit(main())
