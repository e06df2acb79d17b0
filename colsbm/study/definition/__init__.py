"""What a study is: its config, and the data that this names."""
