from ridepool.cli.main import main

raise SystemExit(main())
