import sys

from call.command import main

sys.exit(main())
