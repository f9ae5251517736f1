"""Why a plant has no plan, and the changes that would give it one."""
