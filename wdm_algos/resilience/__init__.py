"""What a finished plan does under more than one failure: restoration and availability."""
