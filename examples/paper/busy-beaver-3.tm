; The three-state busy beaver (Lin and Rado, 1965): from a blank tape it leaves six 1s.
a _ 1 r b
a 1 1 r halt
b _ _ r c
b 1 1 r b
c _ 1 l c
c 1 1 l a
