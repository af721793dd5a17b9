"""A large raft on a grid of columns, from the site's statistics to the stress in its members.

The method is that of Endo et al., Feasibility Study on a Project for Hydrogen Production by Solar Energy at Sea,
1st report (Ship Research Institute). "Published" in this package means published there.
"""
