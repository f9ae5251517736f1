"""Which what-ifs do we have?"""

from capacity_model.ui.shell import require_plan, set_up_page

require_plan(set_up_page("Scenarios"))
