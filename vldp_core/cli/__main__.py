from vldp_core.cli import main

raise SystemExit(main())
