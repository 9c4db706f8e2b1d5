; The four-state busy beaver (Brady, 1983): from a blank tape it leaves thirteen 1s.
a _ 1 r b
a 1 1 l b
b _ 1 l a
b 1 _ l c
c _ 1 r halt
c 1 1 l d
d _ 1 r d
d 1 _ r a
